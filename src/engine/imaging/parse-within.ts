import { type XmlElement, parseXml } from '../encoding/xml.ts';
import { type Limit, enforce } from '../limits.ts';

/** An element takes a hundred times the memory of its tag, so the tags are counted before any is parsed. */
export function parseXmlWithinLimit(limit: Limit, text: string, subject: string): XmlElement {
  const startTag = /<[^/!?]/g;
  for (let elements = 1; startTag.test(text); elements++) enforce(limit, elements, subject);
  return parseXml(text, subject);
}
