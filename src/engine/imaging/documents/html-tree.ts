// Puts HTML's tokens into a tree (HTML Standard, 13.2.6), as far as pictures and the styles that reach them need it.
import { SVG_NAMESPACE } from '../../encoding/write-xml.ts';
import type { XmlElement } from '../../encoding/xml.ts';
import { enforce } from '../../limits.ts';
import { type Token, tokenize } from './html-tokens.ts';

/** Only the elements of an SVG keep their children, so that a long page is never held whole. */
export interface PageElement extends XmlElement {
  parent: PageElement | undefined;
  children: PageElement[];
}

type StartTag = Extract<Token, { kind: 'start' }>;

const HTML_NAMESPACE = 'http://www.w3.org/1999/xhtml';
/** A page may leave any number of elements open. Past this depth they stand side by side, as in a browser. */
const MOST_HTML_DEPTH = 128;

/** HTML elements that end an SVG which was left open (13.2.6.5). */
const BREAKS_OUT =
  /^(?:b|big|blockquote|body|br|center|code|d[dlt]|div|em|embed|h[1-6]|head|hr|i|img|li|listing|menu|meta|nobr|[ou]l|p|pre|ruby|s|small|span|strong|strike|su[bp]|table|tt|u|var)$/;
/** SVG elements whose content is HTML again. */
const HOLDS_HTML = /^(?:foreignobject|desc|title)$/;
const VOID = /^(?:area|base|br|col|embed|hr|img|input|link|meta|param|source|track|wbr)$/;
/** The start tags that end an element whose end tag may be left out (13.1.2.4). */
const ENDED_BY = new Map(
  Object.entries({
    head: /^body$/,
    p: /^(?:address|article|aside|blockquote|d[dlt]|details|div|fieldset|figure|footer|form|h[1-6r]|header|li|main|nav|[ou]l|p|pre|section|t[dhr]|table)$/,
    li: /^li$/,
    dd: /^d[dt]$/,
    dt: /^d[dt]$/,
    td: /^t[dhr]$/,
    th: /^t[dhr]$/,
    tr: /^tr$/,
  }),
);

export function isHtml({ namespace }: XmlElement): boolean {
  return namespace === HTML_NAMESPACE;
}

/** Whether an element's content is SVG. */
export function holdsSvg(element: XmlElement | undefined): boolean {
  return !!element && !isHtml(element) && !HOLDS_HTML.test(element.name);
}

/** Each element outside the templates, as it starts. Its text and children are whole once all have been given. */
export function* elementsOf(html: string, subject: string): Generator<PageElement> {
  const open: PageElement[] = [];
  const inSvg = (): boolean => holdsSvg(open.at(-1));
  const leaveSvg = (): void => {
    while (inSvg()) open.pop();
  };

  function start(tag: StartTag): PageElement {
    const { name, attributes, selfClosing } = tag;
    if (BREAKS_OUT.test(name)) leaveSvg();
    while (ENDED_BY.get(open.at(-1)?.name ?? '')?.test(name)) open.pop();
    const parent = open.at(-1);
    const element = { namespace: namespaceOf(tag, parent), name, attributes, parent, children: [], text: '' };
    if (inSvg()) parent?.children.push(element);
    const isTooDeep = open.length >= MOST_HTML_DEPTH && name !== 'template' && name !== 'style';
    const isEmpty = selfClosing || (isHtml(element) && (VOID.test(name) || isTooDeep));
    if (!isEmpty) enforce('xmlDepth', open.push(element), subject);
    return element;
  }

  function end(name: string): void {
    const match = open.findLast((element) => element.name === name || isTemplate(element));
    if (match?.name === name) open.length = open.lastIndexOf(match);
    else if (BREAKS_OUT.test(name)) leaveSvg();
  }

  for (const token of tokenize(html, inSvg)) {
    if (token.kind === 'end') {
      end(token.name);
    } else if (token.kind === 'start') {
      const element = start(token);
      if (!open.some(isTemplate)) yield element;
    } else {
      const parent = open.at(-1);
      if (parent && (!isHtml(parent) || parent.name === 'style')) parent.text += token.text;
    }
  }
}

/** A template that declares a shadow root is shown. */
function isTemplate(element: XmlElement): boolean {
  return element.name === 'template' && isHtml(element) && !element.attributes.has('shadowrootmode');
}

/** HTML ignores `xmlns`. It is kept inside metadata, which is never drawn, for the copy of a seal's record. */
function namespaceOf({ name, attributes }: StartTag, parent: XmlElement | undefined): string {
  if (!parent || !holdsSvg(parent)) return name === 'svg' ? SVG_NAMESPACE : HTML_NAMESPACE;
  const isMetadata = parent.name === 'metadata' || parent.namespace !== SVG_NAMESPACE;
  return isMetadata ? (attributes.get('xmlns') ?? parent.namespace) : SVG_NAMESPACE;
}
