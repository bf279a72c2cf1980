/** An archive whose content is decided. */
export interface PreparedArchive {
  /** Equal for equal bytes. Asked for only when an earlier archive might be kept. */
  digest(): string;
  /** Whether `fill` still reads files that a later step might change. */
  readonly readsInputs: boolean;
  readonly executable: boolean;
  fill(fd: number): Promise<void>;
}
