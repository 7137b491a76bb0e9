// Calls resvg's WebAssembly directly. The package's own wrapper keeps one instance for good, and a panic leaves that
// instance with less stack and memory each time. Here each SVG gets an instance of its own.
import { utf8 } from '../encoding/bytes.ts';
import { MalformedError, messageOf } from '../errors.ts';
import type { Platform } from '../platform.ts';

export interface Resvg {
  /** The same drawing in resvg's plain form: styles applied, shapes as paths, `<use>` and markers written out. */
  simplify(svg: string): string;
  /** Premultiplied RGBA, at the size that the SVG states. */
  render(svg: string): Uint8Array;
}

/** As wasm-bindgen lays them out: results go to `out`, and JavaScript values travel as handles. */
interface Exports {
  memory: WebAssembly.Memory;
  __wbindgen_add_to_stack_pointer(bytes: number): number;
  resvg_new(out: number, svg: number, options: 0, optionsLength: 0, fonts: 0): void;
  resvg_toString(out: number, tree: number): void;
  resvg_render(out: number, tree: number): void;
  renderedimage_pixels(image: number): number;
  __wbg_resvg_free(tree: number): void;
  __wbg_renderedimage_free(image: number): void;
}

/** wasm-bindgen reserves the handles below this one. */
const FIRST_HANDLE = 132;

let compiled: Promise<WebAssembly.Module> | undefined;

export async function startResvg(platform: Platform): Promise<Resvg> {
  compiled ??= platform.loadWasm('resvg').then(
    (bytes) => WebAssembly.compile(bytes),
    (error: unknown) => {
      compiled = undefined;
      throw error;
    },
  );
  const module = await compiled;
  const values: unknown[] = [];
  const keep = (value: unknown): number => FIRST_HANDLE + values.push(value) - 1;
  const valueOf = (handle: number): unknown => values[handle - FIRST_HANDLE];
  const bytesOf = (handle: number): Uint8Array => valueOf(handle) as Uint8Array;
  const textAt = (at: number, length: number): string =>
    new TextDecoder().decode(new Uint8Array(wasm.memory.buffer, at >>> 0, length >>> 0));

  // The imports left out serve fonts and SVG given as a string. Neither is used.
  const wbg: Record<string, (a: number, b: number, c: number) => unknown> = {
    __wbindgen_memory: () => keep(wasm.memory),
    __wbindgen_object_drop_ref: () => undefined,
    __wbg_buffer_12d079cc21e14bdb: () => keep(wasm.memory.buffer),
    __wbg_new_28c511d9baebfa89: (at, length) => keep(new Error(textAt(at, length))),
    __wbg_new_63b92bc8671ed464: (source) => keep(new Uint8Array(bytesOf(source))),
    __wbg_newwithbyteoffsetandlength_aa4a17c33a06e5cb: (_, at, length) =>
      keep(new Uint8Array(wasm.memory.buffer, at >>> 0, length >>> 0)),
    __wbg_instanceof_Uint8Array_2b3bbecd033d19f6: (handle) => valueOf(handle) instanceof Uint8Array,
    __wbg_length_c20a40f15020d68a: (handle) => bytesOf(handle).length,
    __wbg_set_a47bac70306a19a7: (target, source, at) => bytesOf(target).set(bytesOf(source), at >>> 0),
  };
  for (const { name } of WebAssembly.Module.imports(module)) {
    wbg[name] ??= () => {
      throw new Error(`resvg called ${name}`);
    };
  }
  const wasm = (await WebAssembly.instantiate(module, { wbg })).exports as unknown as Exports;
  const out = wasm.__wbindgen_add_to_stack_pointer(-16);
  const word = (index: number): number => new DataView(wasm.memory.buffer).getUint32(out + 4 * index, true);
  const result = (): number => {
    if (word(2)) throw valueOf(word(1));
    return word(0);
  };

  function withTree<T>(svg: string, use: (tree: number) => T): T {
    try {
      wasm.resvg_new(out, keep(utf8(svg)), 0, 0, 0);
      const tree = result();
      const made = use(tree);
      wasm.__wbg_resvg_free(tree);
      return made;
    } catch (error) {
      const panicked = error instanceof WebAssembly.RuntimeError || error instanceof RangeError;
      throw new MalformedError(panicked ? 'it cannot be drawn' : `it cannot be drawn (${messageOf(error)})`);
    } finally {
      values.length = 0;
    }
  }

  return {
    simplify: (svg) =>
      withTree(svg, (tree) => {
        wasm.resvg_toString(out, tree);
        return textAt(word(0), word(1));
      }),
    render: (svg) =>
      withTree(svg, (tree) => {
        wasm.resvg_render(out, tree);
        const image = result();
        const pixels = bytesOf(wasm.renderedimage_pixels(image));
        wasm.__wbg_renderedimage_free(image);
        return pixels;
      }),
  };
}
