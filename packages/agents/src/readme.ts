// The README of a generated project.
import { GENERATED_MARK } from '@langshaw/core';
import { openingOf, rolesIn, type Version } from './version';

export function readme(version: Version): string {
  const { name } = version.contract;
  const roles = rolesIn(version);
  const opener = openingOf(version).action.role;
  const others = roles.filter((role) => role.name !== opener);
  const commands = [...others.map((role) => `python run.py ${role.name}`), `python run.py ${opener} --start 1`];
  return `<!-- ${GENERATED_MARK}. Edit the source, not this file. -->

# Agents for ${name.replace(/[!-/:-@[-`{-~]/g, '\\$&')}

Each role of the protocol is a program here, called an agent. One run of the protocol is an enactment.
You need Python 3.11 or later, and nothing else:

\`\`\`sh
python simulate.py
\`\`\`

That runs all roles in one process. To run each by itself, use a terminal for each of these, in any order:

\`\`\`sh
${commands.join('\n')}
\`\`\`

Each program has \`--help\`. Langshaw's manual has more: run **Langshaw: Open Manual…** in the editor, and pick "Agents".
For NATS, HTTP, and completion and type checks in your editor, run \`python -m pip install -r requirements.txt\`.

\`python run.py ROLE --http 8080\` lets a person play a role in a browser, or a program in any language. \`openapi/\` describes
each role's requests.

## Your files

Generating again never changes what you wrote in these. It replaces all the others.

${roles.map((role) => `- \`roles/${role.module}.py\`: the decisions of \`${role.name}\`.`).join('\n')}
- \`test_*.py\`: tests of one role, for pytest.
- \`addresses.json\`: who plays each role, and where that party listens.
- \`versions/\`: earlier versions of the protocol that \`--keep-version\` has kept. Delete one once no enactment needs it.

## A role's methods

| | is called |
|---|---|
| \`decide_…(view)\` | when an action is available. Return its class from \`actions.py\` to act. After \`None\`, it is called again once the role knows more. |
| \`heard_…(view)\` | when the role hears of another role's action. |
| \`ended(view)\` | when the role knows that \`what\` is met, for each binding of the keys that \`what\` names. |
| \`on_refusal(view, action, blocker)\` | when an action that the role has asked for will not happen. |
| \`on_timer(view, name)\` | when a timer has run out. |
| \`on_violation(view, peer, rule)\` | when a peer's message breaks the protocol. |
| \`on_abandoned(view, party, reason)\` | when an operator has abandoned the enactment. |
| \`ready()\` | each time that the agent starts. \`self.start(act, key="…")\` opens an enactment, there or later. |

Each may be \`async\`, and the agent goes on while it waits. One that raises is called again later, except for \`ready\`.
After a crash, one may be called a second time.

| | |
|---|---|
| \`view["price"]\`, \`view.get("price")\` | a value, of the type that the protocol gives it. With no type, it is anything that JSON can hold but \`None\`. |
| \`"Accept" in view\` | whether the role knows of an action |
| \`view.keys\`, \`view.parties\`, \`view.version\` | which enactment and which bindings this is |
| \`view.each("Line")\` | a view for each known binding of an inner key |
| \`view.another("Line", act)\` | starts a further binding. Without \`act\`, the actions that can start it are offered. |
| \`view.perform(actions.Accept())\` | takes a decision later, from any thread. Await it to learn whether the action happened. |
| \`view.set_timer("late", 3600)\` | has \`on_timer\` called in an hour, even after a restart |
| \`await view.until("Quote")\`, \`await view.ending()\` | waits for an action, or for the end |

## In an application

Import this folder as a package. Here it is called \`shop\`:

\`\`\`python
from shop.plumbing import Agent

async with Agent(${JSON.stringify(opener)}) as agent:
    enactment = await agent.start(key="order-17")
    await enactment.ending()
\`\`\`

## Before you deploy

- Each role keeps what it has done in \`state/\`, and goes on from there after a crash. A role that loses it can
  break the protocol. Back it up with \`python run.py ROLE --backup FILE\`.
- \`python run.py ROLE --open\` lists what the enactments wait for, and \`--prune 30d\` removes those that cannot go on.
- Messages go over UDP, and are sent again until they arrive. Whoever can reach a role's port can pose as any role.
  For several machines, use NATS: see \`python nats_setup.py --help\`.
- The values of one message may take 60,000 bytes.
- \`protocol.json\` holds the protocol's whole text, with its comments.
`;
}
