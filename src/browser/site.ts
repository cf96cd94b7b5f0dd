// Every page loads this. It adds to pages that work without it, and loads the map and the editor only where there is one.

function enhance(root: ParentNode): void {
  for (const button of root.querySelectorAll<HTMLButtonElement>('button[data-copy]')) offerCopy(button);
  for (const frame of root.querySelectorAll<HTMLElement>('[data-map]')) {
    if (hasWebGl()) void import('./map.js').then(({ drawMap }) => drawMap(frame));
  }
}

/** A button with an empty `data-copy` copies the page's address. */
function offerCopy(button: HTMLButtonElement): void {
  if (!navigator.clipboard) return;
  const label = button.textContent;
  button.hidden = false;
  button.addEventListener('click', async () => {
    const copied = navigator.clipboard.writeText(button.dataset.copy || location.href);
    button.textContent = await copied.then(
      () => 'Copied',
      () => 'Not allowed',
    );
    setTimeout(() => button.replaceChildren(label), 1500);
  });
}

function hasWebGl(): boolean {
  const context = document.createElement('canvas').getContext('webgl2');
  context?.getExtension('WEBGL_lose_context')?.loseContext();
  return context !== null;
}

enhance(document);
const form = document.querySelector<HTMLFormElement>('#editor');
if (form) void import('./editor.js').then(({ openEditor }) => openEditor(form, enhance));
