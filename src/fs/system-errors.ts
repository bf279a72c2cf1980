/** What the system's error codes mean for a build, and what the user can do. */
export const SYSTEM_ERRORS: ReadonlyMap<string, readonly [message: string, fix?: string]> = new Map([
  ["ENOSPC", ["The disk is full", "Free some disk space and build again."]],
  ["EDQUOT", ["The disk quota is used up", "Free some disk space and build again."]],
  [
    "EFBIG",
    [
      "The file is larger than the file system or `ulimit -f` allows",
      "Raise that limit, or build on another file system.",
    ],
  ],
  ["EACCES", ["Permission denied", "Check the owner and mode of this path and of its folder."]],
  ["EPERM", ["The operation is not permitted", "Check who owns this path, and that no other program holds it open."]],
  ["EROFS", ["The file system is read-only", "Build in a folder that can be written."]],
  ["ENOENT", ["There is no such file or folder", "Check the path, and that nothing removes files during the build."]],
  ["EEXIST", ["A file is in the way", "Remove it and build again."]],
  ["ENOTDIR", ["A file stands where a folder is needed", "Remove it and build again."]],
  ["EISDIR", ["A folder stands where a file is needed", "Remove it and build again."]],
  ["ENOTEMPTY", ["The folder is not empty", "Check that no other program is writing to it."]],
  ["EBUSY", ["Another program is using this path", "Close it and build again."]],
  ["ELOOP", ["Symbolic links lead in a circle"]],
  ["ENAMETOOLONG", ["The name is too long for this file system"]],
  ["EMFILE", ["Too many files are open", "Raise the limit with `ulimit -n`, or lower --threads."]],
  ["ENFILE", ["The system has too many files open"]],
  ["ENOMEM", ["There is not enough memory", "Lower --threads, or give the build more memory."]],
  ["EIO", ["The disk reported an input or output error"]],
]);
