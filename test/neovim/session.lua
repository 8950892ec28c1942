-- What a user does in Neovim, on the file that it was started with. It prints what it saw, as JSON.
local function wait_for(what, condition)
  assert(vim.wait(30000, condition, 20), 'Timed out while waiting for ' .. what)
end

local function codes()
  return vim.tbl_map(function(diagnostic) return diagnostic.code end, vim.diagnostic.get(0))
end

local function session()
  local seen = {}
  wait_for('the verdict', function() return vim.tbl_contains(codes(), 'unsafe-nono') end)
  local client = vim.lsp.get_clients({ bufnr = 0 })[1]
  seen.root = vim.fs.basename(client.root_dir)

  vim.lsp.buf.format({ timeout_ms = 30000 })
  vim.cmd.write()

  vim.fn.search([[^\s*Withdraw Lend]])
  vim.cmd('normal! ^')
  local params = vim.lsp.util.make_position_params(0, client.offset_encoding)
  seen.hover = client:request_sync('textDocument/hover', params, 30000, 0).result.contents.value

  vim.cmd('normal gcc')
  seen.commented = vim.trim(vim.api.nvim_get_current_line())
  wait_for('the error to go', function() return not vim.tbl_contains(codes(), 'unsafe-nono') end)
  return seen
end

local succeeded, result = pcall(session)
io.stdout:write(vim.json.encode(succeeded and result or { failure = result }))
vim.cmd('qall!')
