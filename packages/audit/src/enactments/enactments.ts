// Sorts the lines of logs into enactments. A later line may yet say which version an enactment has, so no rule is applied here.
import { getOrCreate, isFailure, keyStructureOf, type Protocol } from '@langshaw/core';
import { type Form, LineStore, type StoredLine } from './line-store';
import { NameTree } from './name-tree';
import type { LogLine, Parties } from '../records/log-line';
import type { KeyValues, LogPlace } from '../report/report';
import type { Versions } from '../versions';

export interface PackedEnactment {
  /** The keys that all its actions share. */
  keys: KeyValues;
  parties: Parties;
  /** The versions that its lines name. */
  versions: readonly string[];
  list: number;
}

/** The enactments of the versions that have the same shared keys. */
interface Shelf {
  sharedKeys: string[];
  /** By their parties, and then by `identityOf`. */
  enactments: Map<Parties, Map<Identity, PackedEnactment>>;
  forms: NameTree<Form>;
}

type Identity = string | undefined;
type Content = Pick<LogLine, 'role' | 'action' | 'time' | 'values'> & { kind: Form['kind']; keys: KeyValues };

const NO_VERSIONS: readonly string[] = [];

export class Enactments {
  /** In the order of their first lines. */
  private readonly all: PackedEnactment[] = [];
  private readonly store = new LineStore();
  private readonly shelves = new Map<string, Shelf>();
  private readonly shelvesByProtocol = new Map<Protocol, Shelf>();
  /** For the lines that name no version. */
  private readonly firstShelf: Shelf;
  private readonly shelvesByVersion = new Map<string, Shelf>();
  private readonly knownParties = new NameTree<Parties>();
  /** Enactments with equal lists of versions share one list, which saves memory. */
  private readonly knownVersions = new Map<string, readonly string[]>();

  constructor(private readonly versions: Versions) {
    this.firstShelf = this.shelfOf(versions.first.protocol);
  }

  add(line: LogLine, keys: KeyValues, place: LogPlace): void {
    const { role, event, version, time } = line;
    const parties = this.shared(line.parties);
    const shelf =
      version === undefined ? this.firstShelf : (this.shelvesByVersion.get(version) ?? this.shelfFor(version, keys));
    const enactment = find(shelf, parties, keys) ?? this.addEnactment(shelf, parties, keys);
    if (version !== undefined) this.addVersion(enactment, version);
    const kind = event === 'performs' || event === 'hears' || event === 'abandoned' ? event : 'mention';
    const values = kind === 'abandoned' ? abandonmentOf(line) : line.values;
    this.append(shelf, enactment, { role, kind, action: line.action, keys, values, time }, place);
  }

  /** Returns all enactments, with each line in the right one. Call it once all lines are added. */
  finish(): readonly PackedEnactment[] {
    const others = [...this.shelves.values()].filter((shelf) => shelf !== this.firstShelf);
    if (others.length === 0) return this.all;
    for (const enactment of this.all) if (enactment.versions.length === 0) this.moveLines(enactment, others);
    return this.all;
  }

  linesOf({ list }: PackedEnactment): StoredLine[] {
    return this.store.linesOf(list);
  }

  /** A line with no version may belong to an enactment of a version that has other shared keys than the first. */
  private moveLines(from: PackedEnactment, others: Shelf[]): void {
    const contents = this.linesOf(from).map((line) => ({ line, content: contentOf(line, from.keys) }));
    from.list = LineStore.EMPTY;
    for (const { line, content } of contents) {
      const shelf = others.find((other) => find(other, from.parties, content.keys)) ?? this.firstShelf;
      this.append(shelf, find(shelf, from.parties, content.keys) ?? from, content, line);
    }
  }

  private append(shelf: Shelf, enactment: PackedEnactment, content: Content, { log, line }: LogPlace): void {
    const form = this.formOf(shelf, content);
    const texts = form.furtherKeys.map((key) => JSON.stringify(String(content.keys[key])));
    for (const [, json] of content.values) texts.push(json);
    enactment.list = this.store.append(enactment.list, { log, line, form, time: content.time, texts });
  }

  private formOf({ forms, sharedKeys }: Shelf, { role, kind, action = '', keys, values }: Content): Form {
    let tree = forms.at(role).at(kind).at(action);
    for (const key in keys) tree = tree.at(key);
    tree = tree.at(null);
    for (const [attribute] of values) tree = tree.at(attribute);
    return (tree.value ??= this.store.addForm({
      role,
      kind,
      action,
      keys: Object.keys(keys),
      furtherKeys: Object.keys(keys).filter((key) => !sharedKeys.includes(key)),
      attributes: values.map(([attribute]) => attribute),
    }));
  }

  private addEnactment(shelf: Shelf, parties: Parties, keys: KeyValues): PackedEnactment {
    const present = shelf.sharedKeys.filter((key) => Object.hasOwn(keys, key));
    const shared = Object.fromEntries(present.map((key) => [key, keys[key]]));
    const enactment = { keys: shared, parties, versions: NO_VERSIONS, list: LineStore.EMPTY };
    const ofParties = getOrCreate(shelf.enactments, parties, () => new Map<Identity, PackedEnactment>());
    ofParties.set(identityOf(shelf, keys), enactment);
    this.all.push(enactment);
    return enactment;
  }

  /** The same list for the same parties. */
  private shared(parties: Parties): Parties {
    let tree = this.knownParties;
    for (const [role, party] of parties) tree = tree.at(role).at(party);
    return (tree.value ??= parties);
  }

  private addVersion(enactment: PackedEnactment, version: string): void {
    const { versions } = enactment;
    if (versions.length === 0) enactment.versions = getOrCreate(this.knownVersions, version, () => [version]);
    else if (!versions.includes(version)) enactment.versions = [...versions, version].sort();
  }

  /** The shared keys of a version that was not given are a guess: those of one that was, or else the line's first key. */
  private shelfFor(version: string, keys: KeyValues): Shelf {
    const subject = this.versions.find(version);
    if (!isFailure(subject)) return getOrCreate(this.shelvesByVersion, version, () => this.shelfOf(subject.protocol));
    const fits = ({ sharedKeys }: Shelf): boolean => sharedKeys.every((key) => Object.hasOwn(keys, key));
    const given = this.versions.subjects.map(({ protocol }) => this.shelfOf(protocol));
    return given.find(fits) ?? this.shelfWith(Object.keys(keys).slice(0, 1));
  }

  private shelfOf(protocol: Protocol): Shelf {
    return getOrCreate(this.shelvesByProtocol, protocol, () => {
      const { varying } = keyStructureOf(protocol);
      return this.shelfWith(protocol.actions.at(0)?.keys.filter((key) => !varying.includes(key)) ?? []);
    });
  }

  private shelfWith(sharedKeys: string[]): Shelf {
    const create = (): Shelf => ({ sharedKeys, enactments: new Map(), forms: new NameTree() });
    return getOrCreate(this.shelves, JSON.stringify(sharedKeys.toSorted()), create);
  }
}

/** The number 17 and the text "17" are the same value of a key. */
function identityOf({ sharedKeys }: Shelf, keys: KeyValues): Identity {
  const valueOf = (key: string): Identity => (Object.hasOwn(keys, key) ? String(keys[key]) : undefined);
  return sharedKeys.length === 1 ? valueOf(sharedKeys[0]) : JSON.stringify(sharedKeys.map(valueOf));
}

function find(shelf: Shelf, parties: Parties, keys: KeyValues): PackedEnactment | undefined {
  return shelf.enactments.get(parties)?.get(identityOf(shelf, keys));
}

/** An abandonment is stored like an action with two values: who abandoned the enactment, and why. */
function abandonmentOf({ peer, reason }: LogLine): LogLine['values'] {
  return [
    ['peer', JSON.stringify(peer ?? '')],
    ['reason', JSON.stringify(reason ?? '')],
  ];
}

function contentOf({ form, time, texts }: StoredLine, sharedKeys: KeyValues): Content {
  const { role, kind, action, furtherKeys, attributes } = form;
  const valueOf = (key: string): string | number =>
    furtherKeys.includes(key) ? (JSON.parse(texts[furtherKeys.indexOf(key)]) as string) : sharedKeys[key];
  const keys = Object.fromEntries(form.keys.map((key) => [key, valueOf(key)]));
  return { role, kind, action, time, keys, values: attributes.map((name, i) => [name, texts[furtherKeys.length + i]]) };
}
