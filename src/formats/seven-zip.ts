/** Makes or expands a whole `.xz` or `.bz2` stream, with 7-Zip compiled to WebAssembly. */
export async function sevenZip(
  action: "compress" | "expand",
  format: "xz" | "bzip2",
  input: Uint8Array,
): Promise<Uint8Array> {
  const { default: start } = await import("7z-wasm");
  const complaints: string[] = [];
  // An instance never gives back the stack that a run took, so each run gets a new one.
  const { FS, callMain } = await start({ print: () => {}, printErr: (line) => complaints.push(line) });
  FS.writeFile("/in", input);
  const { exitCode } = process;
  try {
    // Above level 6, bzip2 may split its input, and the tar writer counts on one block.
    if (action === "compress") callMain(["a", `-t${format}`, "-mx=5", "-mmt=off", "/out/in.out", "/in"]);
    else callMain(["e", `-t${format}`, "-mmt=off", "-o/out", "/in"]);
  } catch {
    complaints.push("7-Zip stopped");
  }
  process.exitCode = exitCode;
  if (complaints.length > 0) throw new Error(`Cannot ${action} the ${format} stream: ${complaints.join(" ").trim()}`);
  return FS.readFile(`/out/${FS.readdir("/out").at(-1)}`);
}
