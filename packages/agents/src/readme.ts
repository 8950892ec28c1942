// The README of a generated project.
import { GENERATED_MARK, namesWith, type Schema } from '@langshaw/core';
import type { Design } from './design';

export function readme({ name, roles }: Design, schemas: Schema[]): string {
  const opener = schemas.find((schema) => namesWith(schema, 'in').length === 0)?.from;
  const others = roles.filter((role) => role.name !== opener);
  const commands = [...others.map((role) => `python run.py ${role.name}`), `python run.py ${opener} --start 1`];
  return `<!-- ${GENERATED_MARK}. Edit the source, not this file. -->

# Agents for ${name.replace(/[!-/:-@[-`{-~]/g, '\\$&')}

With Python 3.11 or later, best in a virtual environment:

\`\`\`sh
python -m pip install -r requirements.txt
python simulate.py
\`\`\`

That runs all roles in one process. To run each by itself, use a terminal for each of these, in this order:

\`\`\`sh
${commands.join('\n')}
\`\`\`

## Your files

Generating again never changes what you wrote in these. It replaces all the others.

${roles.map((role) => `- \`roles/${role.module}.py\`: the decisions of \`${role.name}\`.`).join('\n')}
- \`addresses.json\`: where each role listens.

## A role's methods

| | is called |
|---|---|
| \`decide_…\` | when an action is open. Return its class from \`actions.py\` to act. After \`None\`, it is called again once the role knows more. |
| \`heard_…\` | when the role hears of another role's action. |
| \`ended\` | when the role knows that \`what\` is met, for each binding of the keys that \`what\` names. |
| \`ready\` | once, by \`run.py\`, if you add it. \`self.start()\` opens an enactment, there or later. |

Each may be \`async\`, and the agent goes on while it waits. An exception is reported, and other enactments go on.

| | |
|---|---|
| \`view["price"]\`, \`view.get("price")\` | a value: anything that JSON can hold, but \`None\` |
| \`"Accept" in view\` | whether the role knows of an action |
| \`view.keys\` | which enactment and which bindings this is |
| \`view.each("Line")\` | a view for each known binding of an inner key |
| \`view.another("Line")\` | starts a further binding: the actions that can bind the key are offered again |
| \`view.perform(actions.Accept())\` | takes a decision later, from any thread |

## What the transport does not give

The \`bspl\` adapter sends JSON over plain UDP.

- **No delivery.** A message that is lost, or sent before its receiver listens, is not sent again, and the enactment
  stalls. An agent that restarts has forgotten its enactments.
- **No authentication, and no secrecy.** Whoever can reach a role's port can pose as any role. Keep the agents on one
  machine, or on a private network.
- A message holds at most 60,000 bytes.
`;
}
