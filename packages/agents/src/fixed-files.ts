// The files that are the same in every project, by their path in it. The bundler reads them from ../python.
import requirements from '../python/requirements.txt?raw';
import run from '../python/run.py?raw';
import simulate from '../python/simulate.py?raw';
import natsSetup from '../python/nats_setup.py?raw';
import init from '../python/plumbing/__init__.py?raw';
import act from '../python/plumbing/act.py?raw';
import addresses from '../python/plumbing/addresses.py?raw';
import agent from '../python/plumbing/agent.py?raw';
import command from '../python/plumbing/command.py?raw';
import database from '../python/plumbing/database.py?raw';
import decisions from '../python/plumbing/decisions.py?raw';
import design from '../python/plumbing/design.py?raw';
import enactment from '../python/plumbing/enactment.py?raw';
import errors from '../python/plumbing/errors.py?raw';
import events from '../python/plumbing/events.py?raw';
import futures from '../python/plumbing/futures.py?raw';
import imports from '../python/plumbing/imports.py?raw';
import jetstream from '../python/plumbing/jetstream.py?raw';
import knowledge from '../python/plumbing/knowledge.py?raw';
import launch from '../python/plumbing/launch.py?raw';
import ledger from '../python/plumbing/ledger.py?raw';
import link from '../python/plumbing/link.py?raw';
import local from '../python/plumbing/local.py?raw';
import outbox from '../python/plumbing/outbox.py?raw';
import owed from '../python/plumbing/owed.py?raw';
import record from '../python/plumbing/record.py?raw';
import role from '../python/plumbing/role.py?raw';
import runner from '../python/plumbing/runner.py?raw';
import simulation from '../python/plumbing/simulation.py?raw';
import size from '../python/plumbing/size.py?raw';
import store from '../python/plumbing/store.py?raw';
import subjects from '../python/plumbing/subjects.py?raw';
import testing from '../python/plumbing/testing.py?raw';
import transport from '../python/plumbing/transport.py?raw';
import udp from '../python/plumbing/udp.py?raw';
import values from '../python/plumbing/values.py?raw';
import view from '../python/plumbing/view.py?raw';
import waiting from '../python/plumbing/waiting.py?raw';
import wire from '../python/plumbing/wire.py?raw';
import commandsInit from '../python/plumbing/commands/__init__.py?raw';
import natsSetupCommand from '../python/plumbing/commands/nats_setup.py?raw';
import printer from '../python/plumbing/commands/printer.py?raw';
import runCommand from '../python/plumbing/commands/run.py?raw';
import simulateCommand from '../python/plumbing/commands/simulate.py?raw';

export const FIXED_FILES: Record<string, string> = {
  'requirements.txt': requirements,
  'run.py': run,
  'simulate.py': simulate,
  'nats_setup.py': natsSetup,
  'plumbing/__init__.py': init,
  'plumbing/act.py': act,
  'plumbing/addresses.py': addresses,
  'plumbing/agent.py': agent,
  'plumbing/command.py': command,
  'plumbing/database.py': database,
  'plumbing/decisions.py': decisions,
  'plumbing/design.py': design,
  'plumbing/enactment.py': enactment,
  'plumbing/errors.py': errors,
  'plumbing/events.py': events,
  'plumbing/futures.py': futures,
  'plumbing/imports.py': imports,
  'plumbing/jetstream.py': jetstream,
  'plumbing/knowledge.py': knowledge,
  'plumbing/launch.py': launch,
  'plumbing/ledger.py': ledger,
  'plumbing/link.py': link,
  'plumbing/local.py': local,
  'plumbing/outbox.py': outbox,
  'plumbing/owed.py': owed,
  'plumbing/record.py': record,
  'plumbing/role.py': role,
  'plumbing/runner.py': runner,
  'plumbing/simulation.py': simulation,
  'plumbing/size.py': size,
  'plumbing/store.py': store,
  'plumbing/subjects.py': subjects,
  'plumbing/testing.py': testing,
  'plumbing/transport.py': transport,
  'plumbing/udp.py': udp,
  'plumbing/values.py': values,
  'plumbing/view.py': view,
  'plumbing/waiting.py': waiting,
  'plumbing/wire.py': wire,
  'plumbing/commands/__init__.py': commandsInit,
  'plumbing/commands/nats_setup.py': natsSetupCommand,
  'plumbing/commands/printer.py': printer,
  'plumbing/commands/run.py': runCommand,
  'plumbing/commands/simulate.py': simulateCommand,
};
