// Loaded into the server by the benchmark. On a signal, it collects garbage and prints what is left.
process.on('SIGUSR2', () => {
  globalThis.gc?.();
  process.stderr.write(JSON.stringify(process.memoryUsage()));
});
