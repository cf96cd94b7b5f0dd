import { html, type Markup } from '../markup.js';
import type { Iris } from '../rdf/iris.js';
import { layout } from './layout.js';

export function errorPage(iris: Iris, title: string, message: string): Markup {
  return layout(iris, title, html`<p>${message}</p>`);
}
