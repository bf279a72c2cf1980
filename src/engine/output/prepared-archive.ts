/** An archive whose content is decided. */
export interface PreparedArchive {
  /** Equal for equal bytes. Asked for only when an earlier archive might be kept. `stamps` stand for data that is copied unread. */
  digest(stamps: string): string;
  /** Whether `fill` still reads files that a later step might change. */
  readonly readsInputs: boolean;
  readonly executable: boolean;
  fill(fd: number): Promise<void>;
}
