// Form fields for a JSON Schema. They check nothing: the agent does, and says what is wrong in the protocol's words.

/**
 * @typedef {object} Schema
 * @property {string | string[]} [type]
 * @property {string} [format]
 * @property {string[]} [enum]
 * @property {Schema} [items]
 * @property {Record<string, Schema>} [properties]
 * @property {string[]} [required]
 *
 * @typedef {{ node: HTMLElement, read: () => unknown }} Editor
 */

const JSON_NUMBER = /^-?\d+(\.\d+)?([eE][+-]?\d+)?$/;

/**
 * A string among the children is always text, and never markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {object} properties
 * @param {...(Node | string)} children
 */
export function element(tag, properties, ...children) {
  const node = document.createElement(tag);
  Object.assign(node, properties);
  node.append(...children);
  return node;
}

/** @type {(schema: Schema, name: string, initial?: string) => Editor} */
export function editorFor(schema, name, initial = '') {
  if (schema.properties) return recordEditor(schema, name);
  if (schema.items) return listEditor(schema.items, name);
  if (schema.enum) {
    const select = element('select', {}, ...schema.enum.map((choice) => element('option', {}, choice)));
    return { node: element('label', {}, name, select), read: () => select.value };
  }
  if (schema.type === 'boolean') {
    const box = element('input', { type: 'checkbox' });
    return { node: element('label', {}, box, ` ${name}`), read: () => box.checked };
  }
  const isNumber = schema.type === 'integer' || schema.type === 'number';
  const type = { date: 'date', 'date-time': 'datetime-local' }[schema.format ?? ''] ?? 'text';
  const placeholder = schema.format === 'decimal' ? '12.50' : isNumber ? String(schema.type) : '';
  const input = element('input', { type, placeholder, value: initial });
  const read = () => {
    if (isNumber && JSON_NUMBER.test(input.value.trim())) return Number(input.value);
    return type === 'datetime-local' && input.value ? new Date(input.value).toJSON() : input.value;
  };
  return { node: element('label', {}, name, input), read };
}

/** @type {(schema: Schema, name: string) => Editor} With no name, it has no frame. */
function recordEditor({ properties = {}, required = [] }, name) {
  const fields = Object.entries(properties).map(([label, schema]) => {
    const editor = editorFor(schema, label);
    return { label, ...(required.includes(label) ? editor : optionalEditor(editor, label)) };
  });
  const nodes = fields.map(({ node }) => node);
  return {
    node: name ? element('fieldset', {}, element('legend', {}, name), ...nodes) : element('div', {}, ...nodes),
    read: () => Object.fromEntries(fields.map(({ label, read }) => [label, read()])),
  };
}

/** @type {(editor: Editor, name: string) => Editor} It reads as undefined, which JSON leaves out, until it is ticked. */
function optionalEditor({ node, read }, name) {
  const box = element('input', { type: 'checkbox', onchange: () => void (node.hidden = !box.checked) });
  node.hidden = true;
  return {
    node: element('div', {}, element('label', {}, box, ` Give ${name}`), node),
    read: () => (box.checked ? read() : undefined),
  };
}

/** @type {(schema: Schema, name: string) => Editor} */
function listEditor(schema, name) {
  /** @type {Editor[]} */
  const items = [];
  const adder = element('button', { type: 'button' }, `Add to ${name}`);
  const remover = element('button', { type: 'button', hidden: true }, `Remove the last of ${name}`);
  adder.onclick = () => {
    const item = editorFor(schema, `${name}[${items.length}]`);
    items.push(item);
    adder.before(item.node);
    remover.hidden = false;
    /** @type {HTMLElement | null} */ (item.node.querySelector('input, select, button'))?.focus();
  };
  remover.onclick = () => {
    items.pop()?.node.remove();
    remover.hidden = items.length === 0;
    adder.focus();
  };
  return {
    node: element('fieldset', {}, element('legend', {}, name), adder, remover),
    read: () => items.map(({ read }) => read()),
  };
}
