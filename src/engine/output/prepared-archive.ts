/** An archive whose content is decided. */
export interface PreparedArchive {
  /**
   * A digest of the archive's bytes, computed only if an earlier archive might be kept. `stamps` cover data that is
   * copied unread.
   */
  digest(stamps: string): string;
  /** Whether `fill` still reads files that a later step might change. */
  readonly readsInputs: boolean;
  readonly executable: boolean;
  fill(fd: number): Promise<void>;
}
