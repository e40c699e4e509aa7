// The API's replies, as far as the page reads them, and what the shell expects of a view.

export interface View {
  element: HTMLElement;
  /** Shows what an address asks for. It is called again for each move within the view. */
  show(parameters: URLSearchParams): Promise<unknown>;
  /** Shows the same again, since the data has changed. */
  refresh(): Promise<unknown>;
  close(): void;
}

export interface Node {
  id: string;
  kind: "iri" | "blank" | "literal";
  label: string;
}

export interface Thing extends Node {
  class?: Node;
  /** The parts of the label that a search matched, in UTF-16 units. The page adds them. */
  marks?: [start: number, end: number][];
}

export interface Edge {
  from: string;
  predicate: string;
  to: string;
}

export interface Walk {
  nodes: Thing[];
  edges: Edge[];
}

export interface Answer {
  root: string;
  nodes: Node[];
  edges: Edge[];
  template: string;
  types: Record<string, string[]>;
  highlights: { node: string; start: number; end: number }[];
}

export interface Count {
  key: string;
  label: string;
  count: number;
}

export interface SearchResult {
  answers: Answer[];
  more: boolean;
  truncated: boolean;
  unmatched: string[];
  ignored: string[];
  corrections: { word: string; taken: string; kind: string }[];
  templates: Count[];
  classes: Count[];
  labels: Record<string, string>;
  took_ms: number;
}

export interface Suggestion {
  query: string;
  node: Node;
  type?: string;
}

export interface Fact extends Thing {
  sources: string[];
}

export interface Facts {
  predicate: Node;
  count: number;
  facts: Fact[];
}

export interface Entity extends Thing {
  out: Facts[];
  in: Facts[];
  out_degree: number;
  in_degree: number;
  truncated: boolean;
}

export interface Template {
  predicates: Node[];
  count: number;
  example: Thing[];
}

export interface Overview {
  templates: Template[];
  links: Template[];
  searches: string[];
  pairs: [Thing, Thing][];
}

export interface Progress {
  stage: string;
  done: number;
  total: number;
  statements: number;
}

export interface Stats {
  triples: number;
  nodes: number;
  paths: number;
  templates: number;
  generation: number;
  bytes: number;
  loading?: Progress;
}

export interface Source {
  path: string;
  format?: string;
  statements: number;
  error?: string;
  warnings: { kind: string; count: number; first: string }[];
}

export interface Sources {
  roots: { path: string; error?: string }[];
  sources: Source[];
  api_statements: number;
  polling: boolean;
}

export interface Folder {
  name: string;
  kind: "folder" | "folders" | "path";
  definition: string;
  size: number;
  truncated: boolean;
  members?: Node[];
  folders?: string[];
  paths?: string[];
}

interface Listing {
  truncated: boolean;
  notices?: string[];
}

/** What GET gives for each route below api/v1. */
export interface Replies {
  search: SearchResult;
  suggest: { suggestions: Suggestion[] };
  entity: Entity;
  overview: Overview;
  stats: Stats;
  sources: Sources;
  paths: Listing & { from: Node[]; to: Node[]; paths: Walk[] };
  relate: Listing & { a: Node[]; b: Node[]; associations: { paths: Walk[]; via?: Node }[] };
  folders: { folders: Folder[] };
  [folder: `folders/${string}`]: Folder;
}
