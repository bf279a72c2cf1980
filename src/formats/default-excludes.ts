import type { Selector } from "./glob.ts";

const FOLDERS = "CVS RCS SCCS .svn .arch-ids .bzr .metadata .hg .git BitKeeper ChangeSet _darcs .darcsrepo";
const FILES =
  "*~ #*# .#* %*% ._* .cvsignore vssver.scc project.pj .MySCMServerInfo .DS_Store -darcs-backup* .darcs-temp-mail";

/** The editor and version-control files that Maven's plugins leave out unless told otherwise. */
export const DEFAULT_EXCLUDES: Selector = {
  excludes: [...FOLDERS.split(" ").map((name) => `**/${name}/**`), ...FILES.split(" ").map((name) => `**/${name}`)],
};
