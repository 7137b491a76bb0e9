import { describe, expect, it } from 'vitest';
import { dataUri, htmlReport, pdfReport } from '../support/documents.ts';
import { codes } from '../support/results.ts';
import { toPng, withPart } from '../support/seals.ts';
import { check, forged, gapsIn, genuine, omissions, other, outcomes } from './support.ts';

const { svg } = genuine;
const png = dataUri('image/png', await toPng(svg));
const read = (body: string) => check({ 'report.html': htmlReport(body) });
const asSymbol = svg
  .replace('<svg', '<symbol id="seal"')
  .replace('</svg>', '</symbol>')
  .replace(/ width="50mm" height="50mm"/, '');

describe('an HTML page', () => {
  it.each(
    Object.entries({
      inline: svg,
      'inline, with no namespace, in other letter case': svg
        .replace(/ xmlns="http[^"]*"/, '')
        .replace('viewBox', 'VIEWBOX')
        .replaceAll('<path', '<PATH'),
      'inline, with bare attributes and HTML entities': svg.replace(
        '<circle r="64"',
        '<text>a&nbsp;b & c &copy;</text><circle hidden @click=x r=64',
      ),
      'inline and left open': `${svg.replace('</svg>', '')}<p>Text`,
      'defined in one SVG and drawn by another': `<svg style="display:none">${asSymbol}</svg><svg width=200 height=200><use xlink:href="#seal"/></svg>`,
      'after a script that holds a comment mark': `<script>if (a<b) c = "<!--"</script>${svg}`,
      'after an empty comment and a template': `<!--><template><template></template></template>${svg}`,
      'as a PNG': `<img alt="a > b" src='${png}'>`,
      'as a wrapped PNG with references': `<IMG SRC="${png.replace(/.{76}/g, '$&\r\n').replaceAll('+', '&#43;')}">`,
      'as percent-encoded SVG': `<img src="data:image/svg+xml;charset=utf-8,${encodeURIComponent(svg)}">`,
      'in two sizes': `<img src="${png}" srcset="${png} 1x, ${dataUri('image/svg+xml', svg)} 2x">`,
      'in a style sheet': `<style>.seal { background: url(${png}) }</style>`,
      'in a style attribute': `<div style="background:url(&quot;${png}&quot;)"></div>`,
      'in a frame': `<iframe srcdoc="${svg.replaceAll('"', '&quot;')}"></iframe>`,
      'in a frame that is a data URI': `<iframe src="${dataUri('text/html', htmlReport(svg))}"></iframe>`,
      'in a shadow root': `<div><template shadowrootmode="open">${svg}</template></div>`,
      'as an SVG that starts with a long comment': `<img src="${dataUri('image/svg+xml', `<!--${' '.repeat(99_999)}-->${svg}`)}">`,
      'with its colours in the page’s style sheet': `<style>@media print { circle { fill: #000 } } #seal > svg .ground { fill: #fff } .ground { fill: #000 }</style>
        <div id=seal>${svg.replace('fill="#fff"', 'class="ground"')}</div>`,
      'beside a plot’s styles': `<style>.plot path, p + svg path { fill: none }</style><div class=plot></div>${svg}`,
      'under many elements that are left open': '<font>'.repeat(999) + svg,
      'in HTML inside an SVG': `<svg><foreignObject><div><img src="${png}"></div></foreignObject></svg>`,
    }),
  )('shows a seal %s', async (_, body) => {
    expect(outcomes(await read(body))).toEqual(['VERIFIED']);
  });

  it.each(
    Object.entries({
      comment: `<!-- ${svg} <img src="${png}"> -->`,
      script: `<script>const seal = \`${svg}\`</script>`,
      'script that writes a script': `<script><!-- <script></script> ${svg} --></script>`,
      template: `<template><template></template>${svg}<img src="${png}"></template>`,
      textarea: `<textarea>${svg}</textarea>`,
      noscript: `<noscript><img src="${png}"></noscript>`,
      attribute: `<p title='${svg}'>`,
      link: `<a href="${png}">Download</a>`,
      'CSS comment': `<style>/* a { background: url(${png}) } */</style>`,
    }),
  )('does not show a seal in a %s', async (_, body) => {
    expect(codes(await read(body), 'unverified')).toEqual(['seal.not-found']);
  });

  it('gives each seal its own report', async () => {
    expect(outcomes(await read(svg + forged + svg))).toEqual(['VERIFIED', 'INVALID', 'VERIFIED']);
  });

  it('holds an inline seal’s metadata against its drawing', async () => {
    expect(outcomes(await read(svg.replace(/<signature>.{8}/, '<signature>AAAAAAAA')))).toEqual(['INVALID']);
  });

  it('shows the pages of a PDF inside it', async () => {
    const pdf = dataUri('application/pdf', await pdfReport([{ seals: [{ svg }] }]));
    expect(outcomes(await read(`<embed src="${pdf}">`))).toEqual(['VERIFIED 1']);
  });

  it('says that a picture could not be opened', async () => {
    const body = `${svg}<img src="${png.slice(0, 2002)}">`;
    expect(omissions(await read(body))).toContain('seal.unread-pictures');
    expect(await gapsIn('a.html', body)).toEqual(['seal.unread-pictures']);
  });

  it.each(['logo.png', dataUri('image/bmp', 'BM'.repeat(999))])(
    'names a picture that it does not read',
    async (src) => {
      const result = await read(`${svg}<img src="${src}">`);
      expect(outcomes(result)).toEqual(['VERIFIED']);
      expect(omissions(result)).toContain('seal.unread-pictures');
    },
  );

  it('is read with the ring that its styles show', async () => {
    const [ring] = /<path id="ring"[^>]*>/.exec(other.svg)!;
    const both = svg.replace('</svg>', `${ring.replace('id="ring"', 'id="other" display="none"')}</svg>`);
    const css = '#ring { display: none } #other { display: inline }';
    expect(outcomes(await read(`<style>${css}</style>${both}`))).toEqual(['INVALID']);
  });

  it('is not called tampered where its styles spoil a seal', async () => {
    expect(outcomes(await read(`<style>path { fill: none }</style>${svg}`))).toEqual(['UNVERIFIED']);
    expect(outcomes(await read(withPart(svg, 'ring', undefined)))).toEqual(['INVALID']);
  });

  it.each(
    Object.entries({
      'an attribute': `<div hidden><p>${svg}</div>`,
      'its own style': svg.replace('<svg', '<svg style="DISPLAY: none"'),
      'a rule': `<style>main .a { visibility: hidden !important }</style><main><p class="b a"><img src="${png}"></main>`,
      'a tag that closes nothing': `<div hidden/>${svg}`,
      'an end tag that the table ignores': `<div hidden><table><td></div>${svg}</table>`,
      'formatting that is opened again': `<p><b hidden>Text</p>${svg}`,
      'an important rule over its own style': `<style>div { display: none ! important }</style><div style="display:block">${svg}</div>`,
      'a rule after a data URI': `<style>div { background: url(data:,a;b{); display: none }</style><div>${svg}</div>`,
      'no opacity': `<img style="opacity:0.0" src="${png}">`,
      'a hidden frame': `<iframe hidden srcdoc="${svg.replaceAll('"', '&quot;')}"></iframe>`,
    }),
  )('does not show a seal that is hidden by %s', async (_, body) => {
    expect(await gapsIn('a.html', body)).toEqual(['seal.hidden']);
    expect(codes(await read(body), 'fail')).toEqual([]);
  });

  it.each(
    Object.entries({
      'after a hidden paragraph': `<p hidden>Text<div>${svg}</div>`,
      'after a hidden item': `<ul><li hidden><p>Text<li>${svg}</ul>`,
      'after a hidden input': `<input hidden>${svg}`,
      'in the open tab': `<style>.tab.open { display: block } .tab { display: none }</style><div class="tab open">${svg}</div>`,
      'that is hidden only in print': `<style media=print>svg { display: none }</style>${svg}`,
      'that a table moves out of itself': `<table hidden>${svg}</table>`,
      'with an attribute that only HTML heeds': svg.replace('<svg', '<svg hidden'),
      'beside a hidden one': `<div hidden>${svg}</div>${svg}`,
    }),
  )('shows a seal %s', async (_, body) => {
    expect(await gapsIn('a.html', body)).toEqual([]);
  });

  it('still reports a forged seal that is hidden', async () => {
    expect(outcomes(await read(`${svg}<div hidden>${forged}</div>`))).toEqual(['VERIFIED', 'INVALID']);
  });

  it('is known by its content, in UTF-16 too', async () => {
    const page = Buffer.from(`\ufeff<!-- saved -->\r\n${htmlReport(svg)}`, 'utf16le');
    expect(outcomes(await check({ download: page }))).toEqual(['VERIFIED']);
  });
});
