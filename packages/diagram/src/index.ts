// Pictures of a protocol and of an enactment: all that other packages may use.
export type { RunDot } from './dot';
export { enactmentMermaid } from './enactment-mermaid';
export { enactmentSvg } from './enactment-svg';
export { type Box, roundedPath } from './geometry';
export { type Card, routeLaneArrows } from './lane-arrows';
export { type Layout, layOut } from './layout';
export { LegendSample, legendOf } from './legend';
export type { Palette } from './palette';
export { Picture } from './picture';
export { protocolMermaid } from './protocol-mermaid';
export { protocolSvg } from './protocol-svg';
export { mermaidWarning } from './mermaid-limits';
export { tableauDot } from './tableau-dot';
