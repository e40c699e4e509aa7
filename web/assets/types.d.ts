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
  kind: "iri" | "blank" | "literal" | "triple";
  label: string;
  deprecated?: boolean;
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
  /** Of a fact that stands for several triples, such as "part of some". */
  label?: string;
}

export interface Walk {
  nodes: Thing[];
  edges: Edge[];
}

export interface Path extends Walk {
  steps: { label: string; backward?: boolean; node: Node }[];
}

export interface Answer {
  root: string;
  nodes: Node[];
  edges: Edge[];
  /** The edges as they read, with the plumbing folded. */
  facts?: Edge[];
  same?: Record<string, Node[]>;
  definition?: string;
  replaced_by?: Node[];
  missing?: string[];
  template: string;
  types: Record<string, string[]>;
  highlights: { node: string; start: number; end: number }[];
}

export interface SearchResult {
  answers: Answer[];
  more: boolean;
  truncated: boolean;
  unmatched: string[];
  ignored: string[];
  corrections: { word: string; taken: string; kind: string }[];
  operators: string[];
  partial?: Answer[];
  labels: Record<string, string>;
  took_ms: number;
}

export interface AskResult {
  readings: { text: string; sparql: string; ignored?: string[] }[];
  shape: "list" | "number" | "groups";
  columns: string[];
  rows: (Node | null)[][];
  total: number;
  why?: Walk;
  nearest?: { word: string; labels: string[] }[];
  detail?: string;
  took_ms: number;
}

export interface Vocabulary {
  classes: Node[];
  predicates: Node[];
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
  definition?: string;
  replaced_by?: Node[];
  same?: Node[];
  /** What its restrictions, lists and link rows stand for. */
  folded?: { phrase: string; kind: string; inward: boolean; other: Thing }[];
  folded_truncated?: boolean;
  tree?: (Node & { depth: number; children: number })[];
  tree_truncated?: boolean;
  restrictions?: { relation: string; parts: { text: string; id?: string }[] }[];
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
  broken: string[];
  problems: string[];
}

export interface Source {
  path: string;
  format?: string;
  statements: number;
  deleted_statements?: number;
  error?: string;
  warnings: { kind: string; count: number; first: string }[];
}

export interface Sources {
  roots: { path: string; error?: string; tables?: "on" | "off" }[];
  sources: Source[];
  not_rdf: number;
  skipped: string[];
  api_statements: number;
  polling: boolean;
}

export interface Table {
  name: string;
  source: string;
  class: string;
  rows: number;
  key: string[];
  columns: { name: string; datatype?: string }[];
  links: { columns: string[]; table: string; class: string; declared: boolean; dangling: number }[];
  warnings: Source["warnings"];
}

export interface Updated {
  deleted: number;
  inserted: number;
  folder?: Folder;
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
  ask: AskResult;
  "ask/examples": { questions: string[] };
  vocabulary: Vocabulary;
  prefixes: { prefixes: Record<string, string> };
  tables: { tables: Table[]; skipped: string[] };
  suggest: { suggestions: Suggestion[] };
  entity: Entity;
  overview: Overview;
  stats: Stats;
  sources: Sources;
  paths: Listing & {
    from: Node[];
    to: Node[];
    paths: Path[];
    meanings?: { parameter: string; text: string; nodes: Node[] }[];
  };
  relate: Listing & { a: Node[]; b: Node[]; associations: { paths: Path[]; via?: Node }[] };
  folders: { folders: Folder[] };
  [folder: `folders/${string}`]: Folder;
}
