// A scene as a Mermaid sequence diagram. Actions have no receiver, so each is a note on its role's lane.
import { conclusionOf, type Scene } from '@langshaw/core';
import { forMermaid } from './text';

export function enactmentMermaid(scene: Scene, { sentences } = conclusionOf(scene)): string {
  const { name, roles, steps } = scene;
  const lane = (role: string): string => `R${roles.indexOf(role) + 1}`;
  const body = steps.flatMap((step, index) => {
    const notes = step.map(
      ({ event, label, binds, fault }) =>
        `Note over ${lane(event.role)}: ${index + 1}. ${forMermaid(label)}${binds.length > 0 ? `<br/>binds ${forMermaid(binds.join(', '))}` : ''}${fault ? '<br/>✕ breaks the rule' : ''}`,
    );
    return notes.length === 1
      ? notes
      : [...notes.flatMap((note, place) => [place === 0 ? 'par at once' : 'and', `  ${note}`]), 'end'];
  });
  const everyone = roles.length > 1 ? `R1,R${roles.length}` : 'R1';
  const lines = [
    `title ${forMermaid(name)}`,
    ...roles.map((role) => `participant ${lane(role)} as ${forMermaid(role)}`),
    ...body,
    `Note over ${everyone}: ${sentences.map(forMermaid).join('<br/>')}`,
  ];
  return `sequenceDiagram\n${lines.map((line) => `  ${line}\n`).join('')}`;
}
