/** A whole `.xz` or `.bz2` stream for `block`, from 7-Zip compiled to WebAssembly. */
export async function sevenZip(format: "xz" | "bzip2", block: Uint8Array): Promise<Uint8Array> {
  const { default: start } = await import("7z-wasm");
  const complaints: string[] = [];
  // An instance never gives back the stack that a run took, so each block gets a new one.
  const { FS, callMain } = await start({ print: () => {}, printErr: (line) => complaints.push(line) });
  FS.writeFile("/block", block);
  const { exitCode } = process;
  // Above level 6, bzip2 may split its input, and `bzip2Container` counts on one block.
  callMain(["a", `-t${format}`, "-mx=5", "-mmt=off", "/block.out", "/block"]);
  process.exitCode = exitCode;
  if (complaints.length > 0) throw new Error(`${format} compression failed: ${complaints.join(" ")}`);
  return FS.readFile("/block.out");
}
