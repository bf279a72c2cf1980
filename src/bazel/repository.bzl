"""Declares Node and the installed jarsmith package as files that actions depend on."""

_BUILD = """\
filegroup(
    name = "node",
    srcs = ["bin/node"],
    visibility = ["//visibility:public"],
)

filegroup(
    name = "files",
    srcs = glob(
        ["package/**", "node_modules/**"],
        # V8's bytecode differs each time that it is made, so two installations would share no cache entry.
        exclude = ["**/*.bytecode", "**/*.ts", "**/*.cts", "**/*.mts", "**/*.map", "**/*.md", "**/* *"],
    ),
    visibility = ["//visibility:public"],
)

exports_files(["package/dist/jarsmith.cjs"])
"""

def _node(ctx):
    node = ctx.path(ctx.attr.node) if ctx.attr.node else ctx.which("node")
    if not node:
        fail("jarsmith needs Node 20.19 or later, and none is on the PATH. Install it, or set `node`.")
    return node

def _jarsmith_repository(ctx):
    if ctx.attr.lock_file:
        # Reading a file by its label makes Bazel run this rule again when the file changes.
        ctx.read(ctx.attr.lock_file)

    result = ctx.execute([_node(ctx), ctx.path(ctx.attr._locate).realpath])
    if result.return_code != 0:
        fail("Cannot find the files of jarsmith:\n" + result.stderr)
    found = json.decode(result.stdout)

    for name, target in found["links"].items():
        ctx.symlink(target, name)

    # The name on the PATH may be a version manager's script, which would not work in a sandbox.
    ctx.symlink(found["node"], "bin/node")
    ctx.file("BUILD.bazel", _BUILD)

jarsmith_repository = repository_rule(
    implementation = _jarsmith_repository,
    doc = "Makes the repository @jarsmith, from which the rules take their tools.",
    attrs = {
        "node": attr.label(doc = "The Node executable. Default: the one on the PATH.", allow_single_file = True),
        "lock_file": attr.label(doc = "The package manager's lock file.", allow_single_file = True),
        "_locate": attr.label(default = Label("//:locate.cjs"), allow_single_file = True),
    },
    environ = ["PATH"],
    local = True,
)
