"""The one action of every rule: `jarsmith build` on a configuration that the rule writes."""

# The time that Bazel's own jars carry.
_TIMESTAMP = "2010-01-01T00:00:00Z"

# Keys of an archive that name files. Only attributes may, since Bazel must know every input and output.
_OWN_KEYS = ["output", "format", "layout", "inputs", "dependencies", "overlays", "environments"]

ACTION_ATTRS = {
    "config_json": attr.string(default = "{}"),
    "strict": attr.bool(doc = "Whether a warning fails the action."),
    "_node": attr.label(default = "@jarsmith//:node", allow_single_file = True, cfg = "exec"),
    "_script": attr.label(default = "@jarsmith//:package/dist/jarsmith.cjs", allow_single_file = True, cfg = "exec"),
    "_tool_files": attr.label(default = "@jarsmith//:files", cfg = "exec"),
}

def path_of(file, output):
    """The path of `file` in the configuration that lies beside `output`."""
    return "../" * len(output.dirname.split("/")) + file.path

def _joined(archive, more):
    """`more` on top of `archive`: lists are joined and objects merged, one level deep."""
    result = dict(archive)
    for key, value in more.items():
        if key in _OWN_KEYS:
            fail("config cannot set `%s`, which the rule's attributes decide" % key)
        if key == "filtering" and "propertyFiles" in value:
            fail("config cannot set `filtering.propertyFiles`. Use property_files")
        old = result.get(key)
        if type(old) == "list" and type(value) == "list":
            value = old + value
        elif type(old) == "dict" and type(value) == "dict":
            value = dict(old.items() + value.items())
        result[key] = value
    return result

def run_jarsmith(ctx, archive, inputs, outputs):
    """Registers the action.

    Args:
      ctx: that of a rule with ACTION_ATTRS.
      archive: one item of a configuration's `archives`, without `output`. Empty values are dropped.
      inputs: every file that it names.
      outputs: the archive, then the copies for its environments.
    """
    output = outputs[0]

    # A file's mode depends on whether Bazel made it, and on the umask.
    settings = {"output": output.basename, "fileMode": "644", "directoryMode": "755"}
    settings.update({key: value for key, value in archive.items() if value})
    content = {"timestamp": _TIMESTAMP, "archives": [_joined(settings, json.decode(ctx.attr.config_json))]}
    config = ctx.actions.declare_file(output.basename + ".jarsmith.json", sibling = output)
    ctx.actions.write(config, json.encode_indent(content, indent = "  "))

    # Node would follow the sandbox's links out of it, and find packages there that are not declared.
    startup = ["--preserve-symlinks", "--preserve-symlinks-main", ctx.file._script.path, "build"]

    # Bazel sends a worker the lines of this file, so one worker serves every target.
    request = ctx.actions.args()
    request.use_param_file("@%s", use_always = True)
    request.set_param_file_format("multiline")
    request.add_all([config, "--no-cache", "--offline", "--quiet", "--warnings"])
    if ctx.attr.strict:
        request.add("--strict")

    # The kernels compress differently. A machine that cannot load the addon must fail, not fill the cache.
    has_addon = any([file.basename == "jarsmith.node" for file in ctx.files._tool_files])

    ctx.actions.run(
        executable = ctx.file._node,
        arguments = startup + [request],
        tools = ctx.files._tool_files,
        env = {"JARSMITH_KERNEL": "native" if has_addon else "portable"},
        inputs = [config] + inputs,
        outputs = outputs,
        execution_requirements = {"supports-workers": "1", "requires-worker-protocol": "json"},
        mnemonic = "Jarsmith",
        progress_message = "Packaging " + output.short_path,
    )
