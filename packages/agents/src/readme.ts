// The README of a generated project.
import { GENERATED_MARK, type Schema } from '@langshaw/core';
import { type Design, openingOf } from './design';

export function readme(design: Design, schemas: Schema[]): string {
  const { name, roles } = design;
  const opener = openingOf(design, schemas).action.role;
  const others = roles.filter((role) => role.name !== opener);
  const commands = [...others.map((role) => `python run.py ${role.name}`), `python run.py ${opener} --start 1`];
  return `<!-- ${GENERATED_MARK}. Edit the source, not this file. -->

# Agents for ${name.replace(/[!-/:-@[-`{-~]/g, '\\$&')}

Each role of the protocol is a program here, called an agent. One run of the protocol is an enactment.
You need Python 3.11 or later, best in a virtual environment:

\`\`\`sh
python -m pip install -r requirements.txt
python simulate.py
\`\`\`

That runs all roles in one process. To run each by itself, use a terminal for each of these, in any order:

\`\`\`sh
${commands.join('\n')}
\`\`\`

Each program has \`--help\`. Langshaw's manual has more: run **Langshaw: Open Manual…** in the editor, and pick "Agents".

## Your files

Generating again never changes what you wrote in these. It replaces all the others.

${roles.map((role) => `- \`roles/${role.module}.py\`: the decisions of \`${role.name}\`.`).join('\n')}
- \`test_*.py\`: tests of one role, for pytest.
- \`addresses.json\`: where each role listens.

## A role's methods

| | is called |
|---|---|
| \`decide_…(view)\` | when an action is open. Return its class from \`actions.py\` to act. After \`None\`, it is called again once the role knows more. If it raises, it is tried again later. |
| \`heard_…(view)\` | when the role hears of another role's action. |
| \`ended(view)\` | when the role knows that \`what\` is met, for each binding of the keys that \`what\` names. |
| \`on_refusal(view, action, blocker)\` | when an action that the role has asked for will not happen. |
| \`on_timer(view, name)\` | when a timer has run out. |
| \`ready()\` | each time that the agent starts. \`self.start(act, key="…")\` opens an enactment, there or later. |

Each may be \`async\`, and the agent goes on while it waits. After a crash, one may be called a second time.

| | |
|---|---|
| \`view["price"]\`, \`view.get("price")\` | a value: anything that JSON can hold, but \`None\` |
| \`"Accept" in view\` | whether the role knows of an action |
| \`view.keys\` | which enactment and which bindings this is |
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

- Each role keeps what it has done in \`state/\`, and goes on from there after a crash. Back that folder up. A role that
  loses it can break the protocol.
- Messages go over UDP, and are sent again until they arrive. Whoever can reach a role's port can pose as any role.
  For several machines, use NATS: see \`python nats_setup.py --help\`.
- A message holds at most 60,000 bytes.
`;
}
