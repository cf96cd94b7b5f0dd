import { setDiagnostics } from '@codemirror/lint';
import { Prec } from '@codemirror/state';
import { keymap } from '@codemirror/view';
import { basicSetup, EditorView } from 'codemirror';
import { sparqlLanguage } from './sparql-language.js';

/** Proxies refuse longer addresses, so the link to a longer query has it in its fragment. */
const MAX_SEARCH = 4000;

/** Left to itself, Chromium would carry the selection's colour over in a style attribute, which is refused too. */
function typeOverSelection({ inputType, data }: InputEvent, view: EditorView): boolean {
  if (inputType !== 'insertText' || !data || view.state.selection.main.empty) return false;
  view.dispatch(view.state.replaceSelection(data), { userEvent: 'input.type' });
  return true;
}

/** Puts an editor in place of the form's text area. The server still renders the results, and `enhance` adds their map. */
export function openEditor(form: HTMLFormElement, enhance: (root: ParentNode) => void): void {
  const area = form.querySelector('textarea')!;
  const results = document.querySelector<HTMLElement>('#results')!;
  const share = form.querySelector<HTMLElement>('[data-copy]')!;
  // In a shadow root CodeMirror needs no style element, which the Content-Security-Policy would refuse.
  const host = Object.assign(document.createElement('div'), { className: 'editor' });
  area.before(host);
  area.hidden = true;
  const view = new EditorView({
    doc: area.value,
    parent: host.attachShadow({ mode: 'open' }),
    extensions: [
      basicSetup,
      EditorView.lineWrapping,
      EditorView.domEventHandlers({ beforeinput: typeOverSelection }),
      EditorView.contentAttributes.of({ 'aria-label': 'Query' }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && keep()),
      Prec.highest(keymap.of([{ key: 'Mod-Enter', run: () => Boolean(run()) }])),
      sparqlLanguage(JSON.parse(form.dataset.terms!)),
    ],
  });
  let running: AbortController | undefined;

  function keep(): void {
    area.value = view.state.doc.toString();
    const search = new URLSearchParams({ query: area.value }).toString();
    share.dataset.copy = `${form.action}${search.length > MAX_SEARCH ? '#' : '?'}${search}`;
  }

  async function run(remember = true): Promise<void> {
    running?.abort();
    running = new AbortController();
    const { signal } = running;
    if (remember && share.dataset.copy !== location.href) history.pushState(null, '', share.dataset.copy);
    results.setAttribute('aria-busy', 'true');
    try {
      const body = new URLSearchParams({ query: area.value });
      const response = await fetch(form.action, { method: 'POST', body, headers: { accept: 'text/html' }, signal });
      show(new DOMParser().parseFromString(await response.text(), 'text/html'));
    } catch {
      if (signal.aborted) return;
      results.replaceChildren(
        Object.assign(document.createElement('p'), {
          className: 'notice error',
          textContent: 'The server cannot be reached.',
        }),
      );
    }
    results.removeAttribute('aria-busy');
  }

  function show(page: Document): void {
    const fresh = page.querySelector('#results')?.childNodes ?? [
      page.querySelector('[role=alert]') ?? page.body.textContent,
    ];
    results.replaceChildren(...fresh);
    const download = page.querySelector<HTMLButtonElement>('[name=format]');
    if (download) form.querySelector<HTMLButtonElement>('[name=format]')!.value = download.value;
    enhance(results);
    markError();
  }

  function markError(): void {
    const alert = results.querySelector<HTMLElement>('[data-line]:not([data-line=""])');
    const { doc } = view.state;
    const line = alert && doc.line(Math.max(1, Math.min(doc.lines, Number(alert.dataset.line))));
    const from = line ? Math.min(line.to, line.from + Number(alert.dataset.column) - 1) : 0;
    view.dispatch(
      setDiagnostics(view.state, line ? [{ from, to: line.to, severity: 'error', message: alert.textContent }] : []),
    );
  }

  function load({ search, hash }: URL | Location, remember: boolean): void {
    const query = new URLSearchParams(hash.slice(1)).get('query') ?? new URLSearchParams(search).get('query');
    if (query === null) return;
    view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: query } });
    void run(remember);
  }

  form.addEventListener('submit', (event) => {
    if (event.submitter?.getAttribute('name') === 'format') return;
    event.preventDefault();
    void run();
  });
  for (const link of document.querySelectorAll<HTMLAnchorElement>('#examples a')) {
    link.addEventListener('click', (event) => {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      load(new URL(link.href), true);
    });
  }
  addEventListener('popstate', () => load(location, false));
  keep();
  markError();
  if (location.hash.startsWith('#query=')) load(location, false);
}
