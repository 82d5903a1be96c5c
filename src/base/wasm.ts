/** Memory that threads share. Its views stay valid when it grows, but do not grow with it. */
export interface WasmMemory {
  readonly buffer: SharedArrayBuffer;
}

/** Node's types leave it out. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (pages: { initial: number; maximum: number; shared: true }) => WasmMemory;
  Instance: new (module: object, imports: object) => { exports: unknown };
};

export function compileWasm(bytes: Uint8Array): object {
  return new WebAssembly.Module(bytes);
}

/** Of the sizes that assembly/asconfig.json declares. */
export function wasmMemory(): WasmMemory {
  return new WebAssembly.Memory({ initial: 16, maximum: 65_536, shared: true });
}

export function exportsOf<T>(module: object, memory: WasmMemory, host: object = {}): T {
  return new WebAssembly.Instance(module, { env: { memory }, host }).exports as T;
}
