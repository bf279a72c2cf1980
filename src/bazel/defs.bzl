"""Bazel rules that package with jarsmith. docs/bazel.md describes them."""

load(":action.bzl", "ACTION_ATTRS", "path_of", "run_jarsmith")
load(":contents.bzl", "files_of", "inputs_of", "library_entries", "own_entries", "runtime_jars", _jarsmith_files = "jarsmith_files")

jarsmith_files = _jarsmith_files

_EnvironmentInfo = provider(
    doc = "What one environment changes.",
    fields = ["name", "srcs", "properties", "property_files", "manifest"],
)

_VALUE_ATTRS = {
    "srcs": attr.label_list(allow_files = True, doc = "Files, jarsmith_files targets and, in a jar, Java targets."),
    "properties": attr.string_dict(doc = "Values for placeholders. They beat property_files."),
    "property_files": attr.label_list(allow_files = True, doc = "A later one beats an earlier one."),
    "manifest": attr.string_dict(doc = "Headers of the manifest."),
}

def _jarsmith_environment(ctx):
    return [_EnvironmentInfo(
        name = ctx.label.name,
        srcs = ctx.attr.srcs,
        properties = ctx.attr.properties,
        property_files = ctx.files.property_files,
        manifest = ctx.attr.manifest,
    )]

jarsmith_environment = rule(
    implementation = _jarsmith_environment,
    doc = "The files and values that one environment puts in place of an archive's own.",
    attrs = _VALUE_ATTRS,
)

def _values(properties, property_files, output):
    return {"properties": properties, "propertyFiles": [path_of(file, output) for file in property_files]}

def _manifest(headers):
    return {"manifest": {"entries": headers}} if headers else {}

def _archive(ctx):
    output = ctx.outputs.archives[0]
    is_jar = output.extension == "jar"
    own = own_entries(ctx.attr.srcs, is_jar)
    jars = runtime_jars(ctx.attr.srcs, ctx.attr.deps)
    dependencies = [(jar, {}) for jar in jars] if is_jar else library_entries(jars)
    inputs = files_of(own) + jars + ctx.files.overlays + ctx.files.property_files

    environments = {}
    for target in ctx.attr.environments:
        info = target[_EnvironmentInfo]
        overrides = own_entries(info.srcs, is_jar)
        inputs += files_of(overrides) + info.property_files
        values = _values(info.properties, info.property_files, output)
        environments[info.name] = dict(values, inputs = inputs_of(overrides, output), **_manifest(info.manifest))

    archive = {
        "inputs": inputs_of(own, output),
        "dependencies": inputs_of(dependencies, output),
        "overlays": [path_of(file, output) for file in ctx.files.overlays],
        "excludes": ctx.attr.excludes,
        "mainClass": ctx.attr.main_class,
        "relocations": [{"from": old, "to": new} for old, new in ctx.attr.relocations.items()],
        "filtering": _values(ctx.attr.properties, ctx.files.property_files, output),
        "environments": environments,
    }
    run_jarsmith(ctx, dict(archive, **_manifest(ctx.attr.manifest)), inputs, ctx.outputs.archives)
    return [DefaultInfo(files = depset(ctx.outputs.archives))]

_jarsmith_archive = rule(
    implementation = _archive,
    attrs = dict(
        ACTION_ATTRS.items() + _VALUE_ATTRS.items(),
        archives = attr.output_list(mandatory = True),
        deps = attr.label_list(allow_files = [".jar"], doc = "Java targets, with all that they need at run time, and jars."),
        overlays = attr.label_list(allow_files = True, doc = "Archives that are unpacked below everything else."),
        environments = attr.label_list(providers = [_EnvironmentInfo]),
        excludes = attr.string_list(doc = "Globs over the paths in the output."),
        main_class = attr.string(doc = "Under its name before relocation."),
        relocations = attr.string_dict(doc = "Prefixes of names to move. The first that matches applies."),
    ),
)

def jarsmith_archive(name, extension, environments = [], config = {}, **kwargs):
    """Writes NAME.EXTENSION and, in the same action, NAME-ENVIRONMENT.EXTENSION for each environment.

    Args:
      name: the target's, and the start of the files'.
      extension: jar, war, zip, tar.gz or another that tells the format.
      environments: jarsmith_environment targets. Each one's name is its environment's.
      config: further keys of an archive, as in jarsmith.config.json.
      **kwargs: the other attributes.
    """
    suffixes = [""] + ["-" + label.rpartition(":")[2].rpartition("/")[2] for label in environments]
    _jarsmith_archive(
        name = name,
        archives = ["%s%s.%s" % (name, suffix, extension) for suffix in suffixes],
        environments = environments,
        config_json = json.encode(config),
        **kwargs
    )

def jarsmith_jar(name, **kwargs):
    """Writes the fat jar NAME.jar. It takes the attributes of jarsmith_archive, except `extension`."""
    jarsmith_archive(name = name, extension = "jar", **kwargs)
