"""Stands in for java_library, whose toolchain Bazel downloads, so that the example builds offline."""

def _javac(ctx):
    jar = ctx.actions.declare_file("lib%s.jar" % ctx.label.name)
    deps = [dep[JavaInfo] for dep in ctx.attr.deps]
    class_path = depset(transitive = [dep.transitive_runtime_jars for dep in deps]).to_list()
    ctx.actions.run_shell(
        command = 'javac -d "$1.classes" -cp "$2" "${@:3}" && jar cfM "$1" -C "$1.classes" . && rm -r "$1.classes"',
        arguments = [jar.path, ":".join([file.path for file in class_path])] + [file.path for file in ctx.files.srcs],
        inputs = ctx.files.srcs + class_path,
        outputs = [jar],
        use_default_shell_env = True,
        mnemonic = "Javac",
    )
    return [DefaultInfo(files = depset([jar])), JavaInfo(output_jar = jar, compile_jar = jar, deps = deps)]

javac = rule(
    implementation = _javac,
    attrs = {"srcs": attr.label_list(allow_files = [".java"]), "deps": attr.label_list(providers = [JavaInfo])},
)
