// What becomes of a project's version when another is generated into its folder.
import { CONTRACT_FILE, isFromLaterRelease, isVersion, objectIn, VERSIONS_FOLDER } from '@langshaw/contract';
import type { Failure } from '@langshaw/core';
import { type Found } from './folder';
import type { ProjectFile } from './project-files';
import { rulesIn } from './upgrade';
import { filesOf, PYTHON_FILE, type Version } from './version';

/** The last version that was replaced waits here, so that a forgotten --keep-version loses nothing. */
export const REPLACED_FOLDER = 'replaced-version';

export interface Keeping {
  /** The version that new enactments get. */
  newest: Version;
  /** The versions that agents will serve beside it, oldest first. */
  kept: Version[];
  writes: ProjectFile[];
  notes: string[];
  /** The version that the folder has now, where the new one has other messages and this one could be kept. */
  outgoing?: string;
}

export interface Versions {
  next: Version;
  current: Found | undefined;
  kept: Version[];
}

/** For a project whose version cannot be read. Undefined where writing `next` over it loses nothing that could be used. */
export function whyNotReplaceable(contractText: string, next: Version, keepsVersion: boolean): string | undefined {
  const contract = objectIn(contractText) ?? {};
  if (isFromLaterRelease(contract)) return `Its ${CONTRACT_FILE} is from a later release of Langshaw.`;
  const { version } = contract as { version?: unknown };
  if (isVersion(version) && version !== next.contract.version) {
    const advice = `Restore it and ${PYTHON_FILE}, or delete it to give the version up.`;
    return `Its ${CONTRACT_FILE} has version ${version}, which cannot be read whole and would be lost. ${advice}`;
  }
  return keepsVersion ? `Its ${CONTRACT_FILE} cannot be read, so that version cannot be kept.` : undefined;
}

export function planKeeping({ next, current, kept }: Versions, keepsVersion: boolean): Keeping | Failure {
  const others = kept
    .filter(({ contract }) => contract.version !== next.contract.version)
    .sort((a, b) => a.python.generation - b.python.generation);
  const isSame = current?.contract.version === next.contract.version;
  const last = Math.max(0, ...[...others, ...(current ? [current] : [])].map(({ python }) => python.generation));
  // A version keeps its number, also through a rollback. Peers of earlier releases are taken to have the oldest one.
  const same = [...kept, ...(current ? [current] : [])].find(
    ({ contract }) => contract.version === next.contract.version,
  );
  const generation = same?.python.generation ?? last + 1;
  const plain = { newest: { ...next, python: { ...next.python, generation } }, kept: others, writes: [] };
  if (isSame && current.contract.source !== null && rulesIn(current.contract) !== rulesIn(next.contract)) {
    const remark =
      'The rules have changed and no message has, so the version stays, and the new rules apply to the stored ' +
      'enactments too. To keep the earlier rules for those, give the protocol a new title, which makes it a new version.';
    return keepsVersion ? { problem: `${remark} Nothing was written.` } : { ...plain, notes: [remark] };
  }
  if (!current || isSame) {
    const reason = current ? 'No message has changed' : 'The folder had no project';
    return { ...plain, notes: keepsVersion ? [`${reason}, so there is no version to keep.`] : [] };
  }
  const { version } = current.contract;
  const change = `The messages have changed: version ${version} becomes ${next.contract.version}.`;
  const home = `${VERSIONS_FOLDER}/${version}`;
  if (!current.canBeKept) {
    const problem = 'Its project is from before agents had stores, so its version cannot be kept. Nothing was written.';
    return keepsVersion ? { problem } : { ...plain, notes: [`${change} Upgrade all roles together.`] };
  }
  const isKeptAlready = others.some(({ contract }) => contract.version === version);
  if (keepsVersion || isKeptAlready) {
    return {
      ...plain,
      kept: [...others.filter(({ contract }) => contract.version !== version), current],
      writes: filesOf(current, `${home}/`),
      notes: [`${change} The earlier one is kept in ${home}, and its open enactments go on.`],
    };
  }
  const warning =
    `${change} An agent that has open enactments of the earlier one will refuse to start. ` +
    `--keep-version keeps it, so that they go on. To keep it now, move ${REPLACED_FOLDER} to ${home}, and generate again.`;
  return { ...plain, writes: filesOf(current, `${REPLACED_FOLDER}/`), notes: [warning], outgoing: version };
}
