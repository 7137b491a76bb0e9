// The tokens of HTML (HTML Standard, 13.2.5), as far as finding pictures needs them. Any text is accepted.

export type Token =
  | { kind: 'start'; name: string; attributes: Map<string, string>; selfClosing: boolean }
  | { kind: 'end'; name: string }
  | { kind: 'text'; text: string };

/** Elements whose content is text, even where it looks like tags. `<noscript>` is one wherever scripts run. */
const RAW_TEXT = /^(?:script|style|textarea|title|xmp|iframe|noembed|noframes|noscript|plaintext)$/;
const NAMED = new Map(
  Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'", nbsp: '\xa0', plus: '+', sol: '/', equals: '=' }),
);

/** Names come in lower case. `inSvg` says whether the next token is inside an SVG, where no element is raw text. */
export function* tokenize(html: string, inSvg: () => boolean): Generator<Token> {
  let at = 0;
  /** Moves past `pattern`, which is sticky, where it stands next. */
  const take = (pattern: RegExp): string | undefined => {
    pattern.lastIndex = at;
    const [match] = pattern.exec(html) ?? [];
    at += match?.length ?? 0;
    return match;
  };
  /** Moves up to the next match of `pattern`, which is global, or to the end. */
  const takeUntil = (pattern: RegExp): string => {
    const start = (pattern.lastIndex = at);
    at = pattern.exec(html)?.index ?? html.length;
    return html.slice(start, at);
  };

  const takeValue = (): string => {
    const quote = take(/["']/y);
    const value = takeUntil(quote ? (quote === '"' ? /"/g : /'/g) : /[\s>]/g);
    if (quote) at++;
    return decodeReferences(value);
  };

  /** Inside `<!--`, a script may write out a whole `<script>…</script>` without ending (13.2.5.15 to 13.2.5.31). */
  const skipScript = (): void => {
    for (let state = 'plain'; at < html.length; at += 2) {
      takeUntil(/<!--|-->|<\/?script[\s/>]/gi);
      if (html.startsWith('</', at) && state !== 'nested') return;
      if (html.startsWith('-->', at)) state = 'plain';
      else if (html.startsWith('<!', at)) state = state === 'plain' ? 'escaped' : state;
      else if (state !== 'plain') state = html.startsWith('</', at) ? 'escaped' : 'nested';
    }
  };

  while (at < html.length) {
    const text = takeUntil(/<[a-z/!?]/gi);
    if (text) yield { kind: 'text', text: decodeReferences(text) };
    const tag = take(/<\/?[a-z][^\s/>]*/iy)?.toLowerCase();
    if (tag) {
      const attributes = new Map<string, string>();
      let gap = take(/[\s/]*/y);
      for (let name; (name = take(/[^\s/>][^\s/>=]*/y)?.toLowerCase()); gap = take(/[\s/]*/y)) {
        const value = take(/\s*=\s*/y) ? takeValue() : '';
        if (!attributes.has(name)) attributes.set(name, value);
      }
      if (!take(/>/y)) return;
      const name = tag.replace(/^<\/?/, '');
      const isRaw = !tag.startsWith('</') && !inSvg() && RAW_TEXT.test(name);
      yield tag.startsWith('</')
        ? { kind: 'end', name }
        : { kind: 'start', name, attributes, selfClosing: !!gap?.endsWith('/') };
      if (!isRaw) continue;
      if (name === 'plaintext') return;
      if (name === 'script') skipScript();
      else yield { kind: 'text', text: takeUntil(new RegExp(`</${name}[\\s/>]`, 'gi')) };
    } else if (take(/<!--/y)) {
      if (take(/-?>/y)) continue;
      takeUntil(/--!?>/g);
      take(/--!?>/y);
    } else if (inSvg() && take(/<!\[CDATA\[/y)) {
      yield { kind: 'text', text: takeUntil(/]]>/g) };
      at += 3;
    } else {
      takeUntil(/>/g);
      at++;
    }
  }
}

/** Of the named references, only those that turn up in SVG and in URLs are known. The rest can only be wording. */
function decodeReferences(text: string): string {
  return text.replace(
    /&(?:#(\d+);?|#x([\da-f]+);?|([a-z]+);)/gi,
    (whole, decimal?: string, hex?: string, name?: string) => {
      if (name) return NAMED.get(name) ?? whole;
      const code = decimal ? Number(decimal) : parseInt(hex ?? '', 16);
      return code > 0 && code <= 0x10ffff ? String.fromCodePoint(code) : '\ufffd';
    },
  );
}
