// The query editor. Only the query view loads this module, and so CodeMirror.

import { completions } from "../lib/complete.js";
import { h } from "../lib/dom.js";
import { aside } from "../lib/live.js";
import * as cm from "../third_party/codemirror.js";

const extensions =
  /^(fconstruct|pconstruct|apply|intersect|PathFilter|contains(Any|All|Pattern)|isSimple|cost)\b(?!:)/i;

/** SPARQL, with path variables and the words of SPARQ2L and FPSPARQL. */
const language = cm.StreamLanguage.define({
  ...cm.sparql,
  token(stream, state) {
    if (stream.match(/^\?\?\w+/)) return "variableName.special";
    return stream.match(extensions) ? "keyword" : cm.sparql.token(stream, state);
  },
});

/** @type {import("@codemirror/state").StateEffectType<{from: number, to: number}>} */
const setFault = cm.StateEffect.define();

/** The place of the last syntax error, until the text changes. */
const fault = cm.StateField.define({
  create: () => cm.Decoration.none,
  update(marks, { effects, docChanged, state }) {
    const place = effects.find((effect) => effect.is(setFault))?.value;
    if (!place) return docChanged ? cm.Decoration.none : marks;
    const line = cm.Decoration.line({ class: "faulty-line" }).range(state.doc.lineAt(place.from).from);
    const word = place.to > place.from ? [cm.Decoration.mark({ class: "fault" }).range(place.from, place.to)] : [];
    return cm.Decoration.set([line, ...word], true);
  },
  provide: (field) => cm.EditorView.decorations.from(field),
});

/** @type {import("@codemirror/autocomplete").CompletionSource} */
async function complete({ state, pos, explicit }) {
  const [{ classes = [], predicates = [] } = {}, { prefixes = {} } = {}] = await Promise.all([
    aside("vocabulary"),
    aside("prefixes"),
  ]);
  const { from, options } = completions(state.doc.toString(), pos, { classes, predicates, prefixes });
  return from < pos || explicit ? { from, options, filter: false } : null;
}

/**
 * Typing over a selection is done here. Left to the browser, it would carry the colour of the old text over in an inline
 * style, against the policy.
 */
const overtyping = cm.EditorView.domEventHandlers({
  beforeinput: ({ inputType, data }, view) => inputType === "insertText" && overtype(view, data ?? ""),
  compositionstart: (_, view) => void overtype(view, ""),
});

/**
 * @param {import("@codemirror/view").EditorView} view
 * @param {string} text
 */
function overtype(view, text) {
  if (view.composing || view.state.selection.main.empty) return false;
  view.dispatch(view.state.replaceSelection(text), { userEvent: "input.type", scrollIntoView: true });
  return true;
}

const theme = cm.EditorView.theme({
  "&": { minHeight: "11rem", maxHeight: "50vh", fontSize: "0.875rem" },
  "&.cm-focused": { outline: "none" },
  ".cm-scroller": { flexGrow: 1, fontFamily: "var(--mono)", lineHeight: 1.6 },
  ".cm-content": { padding: "0.8rem 0", caretColor: "var(--ink)" },
  ".cm-gutters": { padding: "0 0.3rem 0 0.5rem", border: "none", background: "none", color: "var(--muted)" },
  ".cm-placeholder": { color: "var(--muted)" },
  ".tok-keyword": { color: "var(--tone-4)", fontWeight: 600 },
  ".tok-variableName": { color: "var(--tone-2)" },
  ".tok-variableName2": { color: "var(--tone-5)", fontWeight: 600 },
  ".tok-atom": { color: "var(--tone-1)" },
  ".tok-string": { color: "var(--tone-3)" },
  ".tok-comment, .tok-meta": { color: "var(--muted)" },
  ".cm-tooltip.cm-tooltip-autocomplete": {
    padding: "0.25rem",
    border: "1px solid var(--line)",
    borderRadius: "10px",
    background: "var(--surface)",
    boxShadow: "var(--lift)",
    "& > ul": { minWidth: 0, maxWidth: "min(36rem, 88vw)", fontFamily: "inherit" },
    "& > ul > li": { padding: "0.25rem 0.6rem", borderRadius: "7px" },
    "& > ul > li[aria-selected]": { background: "var(--sunken)", color: "var(--ink)" },
  },
  ".cm-completionDetail": { color: "var(--muted)", fontSize: "0.75rem", fontStyle: "normal" },
  ".faulty-line": { background: "color-mix(in srgb, var(--danger) 8%, transparent)" },
  ".fault": { textDecoration: "underline wavy var(--danger)", textUnderlineOffset: "0.25em" },
});

export class Editor {
  element = h("div", { class: "editor", "data-key": "editor" });
  #view;
  #setting = false;

  /**
   * @param {() => void} run is called on Ctrl+Enter
   * @param {() => void} edited is called when the visitor has changed the text
   */
  constructor(run, edited) {
    const runKey = {
      key: "Mod-Enter",
      run: () => {
        run();
        return true;
      },
    };
    // In a shadow root CodeMirror constructs its style sheet; in the document it would write one inline, against the policy.
    const root = this.element.attachShadow({ mode: "open" });
    this.#view = new cm.EditorView({
      root,
      parent: root,
      extensions: [
        cm.keymap.of([runKey, { key: "Tab", run: cm.acceptCompletion }, ...cm.defaultKeymap, ...cm.historyKeymap]),
        cm.autocompletion({ override: [complete], icons: false }),
        cm.EditorView.updateListener.of(({ docChanged }) => docChanged && !this.#setting && edited()),
        cm.history(),
        cm.lineNumbers(),
        cm.bracketMatching(),
        cm.placeholder("Write SPARQL, or start from an example."),
        cm.syntaxHighlighting(cm.classHighlighter),
        cm.EditorView.lineWrapping,
        cm.EditorView.contentAttributes.of({ "aria-label": "Query" }),
        language,
        fault,
        overtyping,
        theme,
      ],
    });
    this.element.focus = () => this.focus(); // from outside the shadow root, it is the element that has the focus
  }

  get text() {
    return this.#view.state.doc.toString();
  }

  set text(text) {
    if (text === this.text) return;
    this.#setting = true;
    this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert: text } });
    this.#setting = false;
  }

  /**
   * Marks the word at a place, and puts the cursor there.
   * @param {number} line from 1
   * @param {number} column from 1, in code points
   */
  markFault(line, column) {
    const { doc } = this.#view.state;
    const { from: start, text } = doc.line(Math.min(line, doc.lines));
    const before = [...text].slice(0, column - 1).join("").length;
    const from = start + before;
    const to = from + text.slice(before).search(/\s|$/);
    this.#view.dispatch({ effects: setFault.of({ from, to }), selection: { anchor: from }, scrollIntoView: true });
  }

  focus() {
    this.#view.focus();
  }

  close() {
    this.#view.destroy();
  }
}
