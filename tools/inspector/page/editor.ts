// The inspector's SQL editor: CodeMirror, set up with completion, error underlines, and marks that show which statement
// will run and which text a node of the query tree came from.
import {
  acceptCompletion,
  autocompletion,
  closeBrackets,
  closeCompletion,
  completionKeymap,
  selectedCompletion,
  type CompletionSource,
} from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { SQLDialect } from '@codemirror/lang-sql';
import { bracketMatching, HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { setDiagnostics } from '@codemirror/lint';
import { Compartment, StateEffect, StateField } from '@codemirror/state';
import { Decoration, EditorView, keymap, lineNumbers, placeholder } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import type { Problem, Schema, EditorText, Span, Vocabulary } from '../protocol.js';
import { completionsFrom } from './completion.js';
import { h } from './dom.js';

const TYPES = `bigint blob boolean char clob date decimal double float int integer numeric real smallint text time
  timestamp varchar`.split(/\s+/);

const colours = HighlightStyle.define([
  { tag: [tags.keyword, tags.bool, tags.null], class: 'keyword' },
  { tag: tags.string, class: 'string' },
  { tag: tags.special(tags.string), class: 'plain' },
  { tag: tags.number, class: 'number' },
  { tag: tags.comment, class: 'comment' },
  { tag: [tags.typeName, tags.standard(tags.name)], class: 'call' },
]);

/** Defines a mark: one span of text with a CSS class, which moves with the text as that is edited. */
function marker(style: string) {
  const set = StateEffect.define<Span | undefined>();
  const mark = Decoration.mark({ class: style });
  const field = StateField.define({
    create: () => Decoration.none,
    update(marks, { effects, changes }) {
      const effect = effects.find((it) => it.is(set));
      if (!effect) return marks.map(changes);
      const span: Span | undefined = effect.value;
      return span && span.from < span.to ? Decoration.set(mark.range(span.from, span.to)) : Decoration.none;
    },
    provide: (self) => EditorView.decorations.from(self),
  });
  return { set, field };
}

const hovered = marker('pointed');
const dimmedBefore = marker('dimmed');
const dimmedAfter = marker('dimmed');

/** Accepts the selected completion on Enter, unless the word is already typed in full. Then Enter is a line break. */
function acceptUnlessTyped(view: EditorView): boolean {
  const { state } = view;
  const label = selectedCompletion(state)?.label.toUpperCase();
  const { head } = state.selection.main;
  return (
    label !== undefined &&
    state.sliceDoc(Math.max(0, head - label.length), head).toUpperCase() !== label &&
    acceptCompletion(view)
  );
}

/** Replaces a long selection directly. Chromium can take a minute to do so on a line with many highlighted words. */
function typeOverSelection({ inputType, data }: InputEvent, view: EditorView): boolean {
  const { from, to } = view.state.selection.main;
  if (inputType !== 'insertText' || data === null || to - from < 500) return false;
  view.dispatch(view.state.replaceSelection(data), { userEvent: 'input.type', scrollIntoView: true });
  return true;
}

export class Editor {
  readonly element = h('div', { class: 'editor' });
  private readonly language = new Compartment();
  private readonly view: EditorView;
  private complete: CompletionSource = () => null;

  /** `onChange` is called after each edit and each move of the cursor. */
  constructor(text: string, onChange: (isEdit: boolean) => void) {
    this.view = new EditorView({
      doc: text,
      parent: this.element,
      extensions: [
        lineNumbers(),
        history(),
        closeBrackets(),
        bracketMatching(),
        syntaxHighlighting(colours),
        placeholder('SELECT …'),
        autocompletion({ icons: false, defaultKeymap: false, override: [(context) => this.complete(context)] }),
        // Tab is bound only to accepting a completion, so it can still move the focus. The toolbar handles Mod-Enter.
        keymap.of([
          { key: 'Tab', run: acceptCompletion },
          { key: 'Enter', run: acceptUnlessTyped },
          ...completionKeymap.filter(({ key }) => key !== 'Enter'),
          ...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'),
          ...historyKeymap,
        ]),
        this.language.of([]),
        [hovered.field, dimmedBefore.field, dimmedAfter.field],
        EditorView.lineWrapping,
        EditorView.domEventHandlers({ beforeinput: typeOverSelection }),
        EditorView.contentAttributes.of({ 'aria-label': 'SQL' }),
        EditorView.updateListener.of(({ docChanged, selectionSet }) => {
          if (docChanged || selectionSet) onChange(docChanged);
        }),
      ],
    });
  }

  get source(): EditorText {
    const { doc, selection } = this.view.state;
    return { text: doc.toString(), from: selection.main.from, to: selection.main.to };
  }

  /**
   * Updates completion and highlighting. A keyword that is also a column's name, such as `year`, is coloured as a name.
   */
  setSchema(schema: Schema, vocabulary: Vocabulary): void {
    const columns = schema.objects.flatMap((object) => (object.kind === 'table' ? object.columns : []));
    const names = new Set(columns.filter(({ sqlName }) => sqlName[0] !== '"').map(({ name }) => name));
    const words = (list: readonly string[]): string =>
      list
        .filter((word) => !names.has(word.toUpperCase()))
        .join(' ')
        .toLowerCase();
    const dialect = SQLDialect.define({ keywords: words(vocabulary.keywords), types: words(TYPES) });
    this.view.dispatch({ effects: this.language.reconfigure(dialect.language) });
    this.complete = completionsFrom(schema, vocabulary);
  }

  closePopups(): void {
    closeCompletion(this.view);
  }

  /** Replaces all of the text, in a step that can be undone. */
  replace(text: string): void {
    this.view.dispatch({
      changes: { from: 0, to: this.view.state.doc.length, insert: text },
      selection: { anchor: 0 },
    });
  }

  insert(text: string): void {
    this.view.dispatch(this.view.state.replaceSelection(text));
    this.focus();
  }

  focus(): void {
    this.view.focus();
  }

  underline(problem?: Problem): void {
    const diagnostics = problem?.span
      ? [{ ...problem.span, severity: 'error' as const, message: problem.message }]
      : [];
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  /** Highlights the text of the query tree node that the pointer is on. */
  point(span?: Span): void {
    this.view.dispatch({ effects: hovered.set.of(span) });
  }

  /** Dims all text outside `span`, which is the statement that Run would run. */
  emphasize(span?: Span): void {
    const before = span && { from: 0, to: span.from };
    const after = span && { from: span.to, to: this.view.state.doc.length };
    this.view.dispatch({ effects: [dimmedBefore.set.of(before), dimmedAfter.set.of(after)] });
  }
}
