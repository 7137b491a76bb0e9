// Parses an HTML page as a browser does, into the same `XmlElement` shape that the XML parser returns.
import { type DefaultTreeAdapterTypes as Html, defaultTreeAdapter, html as spec, parse } from 'parse5';
import { SVG_NAMESPACE } from '../../encoding/write-xml.ts';
import type { XmlElement } from '../../encoding/xml.ts';
import { enforce } from '../../limits.ts';

/** Only the elements of an SVG keep their children. */
export interface PageElement extends XmlElement {
  parent: PageElement | undefined;
  children: PageElement[];
}

/**
 * parse5 uses about 30 bytes for each character of a value, so long runs without markup are replaced by placeholders
 * while it parses.
 */
const LONG_RUN = /(?<![^\s<>&"'=\0])[^\s<>&"'=\0]{1024}[^\s<>&"'=\0]*/g;
const HIDDEN_RUN = /\ufdd0(\d+)\ufdd0/g;

export function isHtml({ namespace }: XmlElement): boolean {
  return namespace === (spec.NS.HTML as string);
}

/** Whether an element's children are SVG. Those of `foreignObject`, `desc` and `title` are HTML again. */
export function holdsSvg(element: XmlElement | undefined): boolean {
  return !!element && !isHtml(element) && !/^(?:foreignObject|desc|title)$/.test(element.name);
}

/** Each element outside the templates, in the order of the page. */
export function elementsOf(html: string, subject: string): PageElement[] {
  const runs: string[] = [];
  const hide = (run: string): string => `\ufdd0${runs.push(run) - 1}\ufdd0`;
  // U+FDD0 marks a placeholder: it is a noncharacter, which no honest page holds. The ends of a run are kept, as they
  // may belong to a tag.
  const shortened = html
    .replaceAll('\ufdd0', '\ufffd')
    .replace(LONG_RUN, (run) => run.slice(0, 64) + hide(run.slice(64, -64)) + run.slice(-64));
  const restore = (text: string): string => text.replace(HIDDEN_RUN, (_, index: string) => runs[Number(index)] ?? '');

  const elements: PageElement[] = [];
  const waiting: [Html.ChildNode, PageElement | undefined, number][] = [];
  const enqueue = ({ childNodes }: Html.ParentNode, parent: PageElement | undefined, svgDepth: number): void => {
    for (const child of childNodes.toReversed()) waiting.push([child, parent, svgDepth]);
  };
  enqueue(parse(shortened, { treeAdapter }), undefined, 0);
  for (let next; (next = waiting.pop());) {
    const [node, parent, svgDepth] = next;
    if (parent && defaultTreeAdapter.isTextNode(node)) parent.text += restore(node.value);
    if (!defaultTreeAdapter.isElementNode(node)) continue;
    const attributes = new Map(
      node.attrs.map(({ prefix, name, value }) => [prefix ? `${prefix}:${name}` : name, restore(value)]),
    );
    const namespace = namespaceOf(node, attributes, parent);
    const element: PageElement = { namespace, name: node.tagName, attributes, parent, children: [], text: '' };
    enforce('xmlDepth', svgDepth, subject);
    if (holdsSvg(parent)) parent?.children.push(element);
    elements.push(element);
    // A template that declares a shadow root is shown.
    const content = 'content' in node && attributes.has('shadowrootmode') ? node.content : node;
    enqueue(content, element, holdsSvg(element) ? svgDepth + 1 : 0);
  }
  return elements;
}

/** Drops the text that no picture depends on, which is most of a page. */
const treeAdapter: typeof defaultTreeAdapter = {
  ...defaultTreeAdapter,
  insertText(parent, text) {
    const isKept = 'tagName' in parent && (parent.namespaceURI !== spec.NS.HTML || parent.tagName === 'style');
    if (isKept) defaultTreeAdapter.insertText(parent, text);
  },
};

/** HTML ignores `xmlns`. It is kept inside metadata, which is never drawn, for the copy of a seal's record. */
function namespaceOf({ namespaceURI }: Html.Element, attributes: Map<string, string>, parent?: XmlElement): string {
  const isMetadata = parent && holdsSvg(parent) && (parent.name === 'metadata' || parent.namespace !== SVG_NAMESPACE);
  return isMetadata ? (attributes.get('xmlns') ?? parent.namespace) : namespaceURI;
}
