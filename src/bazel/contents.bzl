"""From targets to the inputs of a configuration."""

load(":action.bzl", "path_of")

FilesInfo = provider(
    doc = "Files with their places in an archive.",
    fields = {"entries": "A list of pairs: a File, and the keys of its input other than `from`."},
)

def _workspace_path(file):
    """Its path in its own workspace, whether it is a source or generated."""
    path = file.short_path
    return path.split("/", 2)[2] if path.startswith("../") else path

def _entry(file, path, into = ""):
    path = "/".join([part for part in [into, path] if part])
    if file.is_directory:
        return {"into": path} if path else {}
    folder, _, name = path.rpartition("/")
    return {"name": name, "into": folder} if folder else {"name": name}

def _below(file, prefix):
    """Its path below the folder `prefix`, or None."""
    path = _workspace_path(file)
    if not prefix:
        return path
    if path == prefix and file.is_directory:
        return ""
    return path[len(prefix) + 1:] if path.startswith(prefix + "/") else None

def _path_in_package(file):
    return _below(file, file.owner.package)

def _jarsmith_files(ctx):
    strip = ctx.attr.strip_prefix
    parts = strip.split("/") if strip.startswith("/") else ctx.label.package.split("/") + strip.split("/")
    prefix = "/".join([part for part in parts if part not in ["", "."]])
    entries = []
    for file in ctx.files.srcs:
        path = _below(file, prefix) if strip else _path_in_package(file)
        if path == None:
            fail("%s does not lie below strip_prefix, which stands for %s" % (file.short_path, prefix))
        keys = _entry(file, path, ctx.attr.into.strip("/"))
        if ctx.attr.filter:
            keys["filter"] = True
        if ctx.attr.mode:
            keys["fileMode"] = ctx.attr.mode
        entries.append((file, keys))
    return [DefaultInfo(files = depset(ctx.files.srcs)), FilesInfo(entries = entries)]

jarsmith_files = rule(
    implementation = _jarsmith_files,
    doc = "Says where files go in an archive, and whether their placeholders are filled in.",
    attrs = {
        "srcs": attr.label_list(allow_files = True),
        "strip_prefix": attr.string(doc = "A folder in this package or, with a slash in front, in the workspace."),
        "into": attr.string(doc = "The folder in the archive."),
        "filter": attr.bool(doc = "Whether placeholders are filled in."),
        "mode": attr.string(doc = "Octal permissions. Default: 644."),
    },
)

def own_entries(targets, unpack_jars):
    """The pairs of FilesInfo for `srcs`. Of a Java target they hold its own jars, unpacked."""
    entries = []
    for target in targets:
        if FilesInfo in target:
            entries += target[FilesInfo].entries
        elif JavaInfo in target:
            if not unpack_jars:
                fail("%s is a Java target, which in this kind of archive belongs in deps" % target.label)
            entries += [(jar, {}) for jar in target[JavaInfo].runtime_output_jars]
        else:
            for file in target[DefaultInfo].files.to_list():
                is_unpacked = unpack_jars and (file.is_directory or file.extension == "jar")
                entries.append((file, {} if is_unpacked else _entry(file, _path_in_package(file))))
    return entries

def runtime_jars(srcs, deps):
    """The class path, without the jars of `srcs` themselves."""
    own = {jar: True for target in srcs if JavaInfo in target for jar in target[JavaInfo].runtime_output_jars}
    targets = [target for target in srcs if JavaInfo in target] + deps
    jars = [
        jar
        for target in targets
        for jar in (target[JavaInfo].transitive_runtime_jars if JavaInfo in target else target[DefaultInfo].files).to_list()
    ]
    return [jar for jar in depset(jars).to_list() if jar not in own]

def library_entries(jars):
    """Pairs for jars that go into one folder. Those that share a name are named after their whole paths."""
    counts = {}
    for jar in jars:
        counts[jar.basename] = counts.get(jar.basename, 0) + 1
    entries = []
    taken = {name: True for name, count in counts.items() if count == 1}
    for jar in jars:
        if counts[jar.basename] == 1 or jar.is_directory:
            entries.append((jar, {}))
            continue
        name = jar.short_path.replace("../", "").replace("/", "-")
        if name in taken:
            fail("Two dependencies would both be named %s. Rename %s" % (name, jar.owner))
        taken[name] = True
        entries.append((jar, {"name": name}))
    return entries

def inputs_of(entries, output):
    """What the configuration beside `output` says for these pairs."""
    return [dict(keys, **{"from": path_of(file, output)}) for file, keys in entries]

def files_of(entries):
    return [file for file, _ in entries]
