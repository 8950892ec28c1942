// Which role learns which value in the compiled BSPL, as a table.
import { describeDisclosure, describeHiding, type Disclosure } from '@langshaw/core';
import type { JSX } from 'preact';
import { requireInText } from '../parts/require';
import type { TabProps } from '../state';
import { useAnswer } from '../use-answer';

const LABELS: Record<Disclosure['reason'], string> = {
  binds: 'binds',
  uses: 'uses',
  ending: 'at the end',
  required: 'required',
  unused: '⚠ unused',
};

export function VisibilityTab({ version }: TabProps): JSX.Element {
  const { value, problem } = useAnswer('visibility', {}, version);
  if (!value) return <p class="note late">{problem ?? 'Compiling…'}</p>;
  const { roles, attributes, disclosures } = value;
  if (attributes.length === 0) return <p class="note">The protocol has no attribute.</p>;
  const byPair = new Map(disclosures.map((one) => [`${one.role} ${one.attribute}`, one]));
  return (
    <>
      <p class="note">
        The values that each role gets in the compiled messages. A message carries all the attributes of its action, so
        a role can get a value that none of its actions uses.
      </p>
      <div class="visibility-scroller">
        <table class="visibility" aria-label="Who sees what">
          <thead>
            <tr>
              <td />
              {roles.map((role) => (
                <th scope="col" key={role}>
                  {role}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {attributes.map((attribute) => (
              <tr key={attribute}>
                <th scope="row">{attribute}</th>
                {roles.map((role) => (
                  <Cell key={role} disclosure={byPair.get(`${role} ${attribute}`)} />
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </>
  );
}

function Cell({ disclosure }: { disclosure?: Disclosure }): JSX.Element {
  if (!disclosure)
    return (
      <td class="faint" aria-label="does not see it">
        ·
      </td>
    );
  const { role, attribute, reason, canBeHidden, isPurpose } = disclosure;
  return (
    <td class={isPurpose ? undefined : reason} title={`${role} ${describeDisclosure(disclosure)}.`}>
      {isPurpose ? 'is told' : LABELS[reason]}
      {canBeHidden && (
        <button
          class="link"
          aria-label={`Require that ${role} never sees ${attribute}${describeHiding(disclosure)}`}
          title={`Adds "#@ ${role} never sees ${attribute}"`}
          onClick={() => requireInText({ role, neverSees: attribute })}
        >
          Hide it{describeHiding(disclosure)}
        </button>
      )}
    </td>
  );
}
