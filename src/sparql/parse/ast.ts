import type { Sparql11Nodes } from '@traqula/rules-sparql-1-1';

export type Node = Sparql11Nodes;

/** The nodes directly below one, in the order of the tree and not always of the text. */
export function childrenOf(node: object): Node[] {
  return addChildren(node, []);
}

/** Every query is walked several times, so this makes no lists of its own. */
function addChildren(node: object, nodes: Node[]): Node[] {
  for (const key in node) {
    const value = Reflect.get(node, key);
    if (key === 'loc' || typeof value !== 'object' || value === null) continue;
    if (typeof value.type === 'string') nodes.push(value);
    else addChildren(value, nodes);
  }
  return nodes;
}

/** A node and all below it. It does not look inside those for which `enter` is false. */
export function nodesIn(root: Node, enter: (node: Node) => boolean = () => true): Node[] {
  const nodes = [root];
  for (const node of nodes) if (enter(node)) addChildren(node, nodes);
  return nodes;
}

/** Where a node stands in the query's text. */
export function spanOf({ loc }: Pick<Node, 'loc'>): { start: number; end: number } {
  return 'start' in loc ? loc : { start: 0, end: 0 };
}
