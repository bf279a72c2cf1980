{
  # scripts/setup.js sets these when it has found libdeflate. Without them the addon uses the zlib inside Node.
  "variables": { "libdeflate_include%": "", "libdeflate_library%": "" },
  "targets": [
    {
      "target_name": "jarsmith",
      "sources": [
        "native/addon/addon.cc",
        "native/addon/background.cc",
        "native/addon/values.cc",
        "native/classfile/bytecode.cc",
        "native/classfile/constant_pool.cc",
        "native/classfile/references.cc",
        "native/classfile/relocator.cc",
        "native/classfile/rewriter.cc",
        "native/classfile/scala_signature.cc",
        "native/classfile/signature.cc",
        "native/classfile/uses.cc",
        "native/files/batch.cc",
        "native/files/folder.cc",
        "native/placeholders/scanner.cc",
        "native/support/file.cc",
        "native/support/glob.cc",
        "native/support/heap.cc",
        "native/zip/alignment.cc",
        "native/zip/block_writer.cc",
        "native/zip/combine.cc",
        "native/zip/huffman.cc",
        "native/zip/index.cc",
        "native/zip/match_inflater.cc",
        "native/zip/packer.cc",
        "native/zip/reader.cc",
        "native/zip/relocate.cc",
        "native/zip/redeflater.cc",
        "native/zip/select.cc",
        "native/zip/writer.cc"
      ],
      "include_dirs": ["native", "<!(node -p \"require('node-addon-api').include_dir\")"],
      "defines": [
        "NAPI_VERSION=8",
        "NODE_ADDON_API_CPP_EXCEPTIONS",
        "NODE_ADDON_API_CPP_EXCEPTIONS_ALL",
        "NODE_API_SWALLOW_UNTHROWABLE_EXCEPTIONS"
      ],
      "cflags_cc!": ["-fno-exceptions"],
      "cflags_cc": ["-fexceptions", "-fvisibility=hidden", "-Wall", "-Wextra"],
      "xcode_settings": { "GCC_ENABLE_CPP_EXCEPTIONS": "YES", "GCC_SYMBOLS_PRIVATE_EXTERN": "YES" },
      "conditions": [
        [
          "libdeflate_library==''",
          { "sources": ["native/zip/compression_zlib.cc"] },
          {
            "sources": ["native/zip/compression_libdeflate.cc"],
            "include_dirs": ["<(libdeflate_include)"],
            "libraries": ["<(libdeflate_library)"]
          }
        ]
      ]
    }
  ]
}
