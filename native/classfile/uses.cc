#include "classfile/uses.h"

#include "classfile/bytecode.h"

namespace jarsmith {
namespace {

constexpr int kDeepestNesting = 256;

class Walker {
 public:
  Walker(const ConstantPool& pool, UseOptions options, ClassUses& found)
      : pool_(pool), options_(options), found_(found) {}

  void Walk() {
    Cursor in(pool_.bytes(), kClassOverrun, pool_.end());
    in.Skip(2);
    Constant(in);
    Constant(in);
    Repeat(in, [&] { Constant(in); });
    for (int fields_then_methods = 0; fields_then_methods < 2; ++fields_then_methods) {
      Repeat(in, [&] {
        in.Skip(2);
        Member(in, 0);
      });
    }
    Attributes(in, 0);
    // Last, because the methods tell which strings belong to lambdas.
    std::sort(lambda_strings_.begin(), lambda_strings_.end());
    for (uint32_t index = 1; index < pool_.count(); ++index) PoolEntry(index);
  }

 private:
  template <size_t kWidth = 2, typename Item>
  static void Repeat(Cursor& in, const Item& item) {
    for (uint32_t count = in.Big<kWidth>(); count > 0; --count) item();
  }

  static void CheckDepth(int depth) {
    if (depth > kDeepestNesting) throw Failure("it is not a valid class file: it is nested too deeply");
  }

  Bytes Text(Cursor& in, UseKind kind) {
    const auto position = static_cast<uint32_t>(in.position());
    const uint32_t index = in.Big<2>();
    if (index == 0) return {};
    const Bytes text = pool_.Text(index);
    found_.uses.push_back({position, static_cast<uint16_t>(index), kind});
    return text;
  }

  void Constant(Cursor& in) {
    const uint32_t index = in.Big<2>();
    if (options_.list_constants) found_.constants.push_back(index);
  }

  void PoolEntry(uint32_t index) {
    const Tag tag = pool_.TagAt(index);
    if (tag == kUtf8 || tag == kNoTag) return;
    Cursor in(pool_.bytes(), kClassOverrun, pool_.Offset(index));
    if (tag == kFieldref || tag == kMethodref || tag == kInterfaceMethodref) Constant(in);
    if (tag == kClassTag) Text(in, UseKind::kClassName);
    if (tag == kNameAndType || tag == kModule || tag == kPackage) Text(in, UseKind::kPlain);
    if (tag == kNameAndType || tag == kMethodType) Text(in, UseKind::kSignature);
    if (tag == kString) {
      const bool of_lambda = std::binary_search(lambda_strings_.begin(), lambda_strings_.end(), index);
      Text(in, of_lambda ? UseKind::kLambdaSymbol : UseKind::kConstant);
    }
  }

  void Member(Cursor& in, int depth) {
    in_lambda_factory_ = Text(in, UseKind::kPlain) == "$deserializeLambda$" && options_.metadata;
    Text(in, UseKind::kSignature);
    Attributes(in, depth + 1);
  }

  void Attributes(Cursor& in, int depth) {
    CheckDepth(depth);
    Repeat(in, [&] {
      const Bytes name = Text(in, UseKind::kPlain);
      attribute_length_position_ = static_cast<uint32_t>(in.position());
      Cursor body = in.Section(in.Big<4>());
      if (StartsWith(name, "Runtime") || name == "AnnotationDefault") {
        AnnotationAttribute(name, body, depth);
      } else {
        Attribute(name, body, depth);
      }
      if (options_.list_constants) ConstantsAttribute(name, body);
    });
  }

  void Attribute(Bytes name, Cursor in, int depth) {
    if (name == "Code") {
      Code(in, depth);
    } else if (name == "LocalVariableTable" || name == "LocalVariableTypeTable") {
      Repeat(in, [&] {
        in.Skip(4);
        Text(in, UseKind::kPlain);
        Text(in, UseKind::kSignature);
        in.Skip(2);
      });
    } else if (name == "Signature") {
      Text(in, UseKind::kSignature);
    } else if (name == "SourceFile") {
      Text(in, UseKind::kSourceFile);
    } else if (name == "InnerClasses") {
      Repeat(in, [&] {
        Constant(in);
        Constant(in);
        Text(in, UseKind::kInnerName);
        in.Skip(2);
      });
    } else if (name == "MethodParameters") {
      Repeat<1>(in, [&] {
        Text(in, UseKind::kPlain);
        in.Skip(2);
      });
    } else if (name == "Record") {
      Repeat(in, [&] { Member(in, depth); });
    }
  }

  // The attributes that refer to classes but to no text.
  void ConstantsAttribute(Bytes name, Cursor in) {
    if (name == "Exceptions" || name == "NestMembers" || name == "PermittedSubclasses") {
      Repeat(in, [&] { Constant(in); });
    } else if (name == "NestHost" || name == "EnclosingMethod") {
      Constant(in);
    } else if (name == "StackMapTable") {
      ListFrameClasses(in, found_.constants);
    } else if (name == "BootstrapMethods") {
      Repeat(in, [&] {
        in.Skip(2);
        Repeat(in, [&] { Constant(in); });
      });
    }
  }

  void Code(Cursor& in, int depth) {
    in.Skip(4);
    const Bytes code = in.Take(in.Big<4>());
    if (in_lambda_factory_) ListLoadedConstants(code, lambda_strings_);
    if (options_.list_constants) ListLoadedConstants(code, found_.constants);
    Repeat(in, [&] {
      in.Skip(6);
      Constant(in);
    });
    Attributes(in, depth + 1);
  }

  void AnnotationAttribute(Bytes name, Cursor in, int depth) {
    const auto annotations = [&] { Repeat(in, [&] { Annotation(in, depth); }); };
    if (name == "AnnotationDefault") {
      ElementValue(in, UseKind::kConstant, depth);
    } else if (name == "RuntimeVisibleAnnotations" || name == "RuntimeInvisibleAnnotations") {
      annotations();
    } else if (name == "RuntimeVisibleParameterAnnotations" || name == "RuntimeInvisibleParameterAnnotations") {
      Repeat<1>(in, annotations);
    } else if (name == "RuntimeVisibleTypeAnnotations" || name == "RuntimeInvisibleTypeAnnotations") {
      Repeat(in, [&] {
        SkipTypeTarget(in);
        Annotation(in, depth + 1);
      });
    }
  }

  // JVMS 4.7.20.1 and 4.7.20.2.
  static void SkipTypeTarget(Cursor& in) {
    const uint32_t target = in.Big<1>();
    if (target <= 0x01 || target == 0x16) {
      in.Skip(1);
    } else if (target == 0x40 || target == 0x41) {
      in.Skip(size_t{in.Big<2>()} * 6);
    } else if (target >= 0x47) {
      in.Skip(3);
    } else if (target < 0x13 || target > 0x15) {
      in.Skip(2);
    }
    in.Skip(size_t{in.Big<1>()} * 2);
  }

  void Annotation(Cursor& in, int depth) {
    const auto type_position = static_cast<uint32_t>(in.position());
    const Bytes type = Text(in, UseKind::kSignature);
    // Matched by their ends, since an earlier build may have moved these annotations too.
    const bool of_class = options_.metadata && depth == 0;
    const bool is_kotlin = of_class && EndsWith(type, "kotlin/Metadata;");
    const bool is_long = EndsWith(type, "scala/reflect/ScalaLongSignature;");
    const bool is_scala = of_class && (is_long || EndsWith(type, "scala/reflect/ScalaSignature;"));
    found_.is_kotlin |= is_kotlin;
    Repeat(in, [&] {
      const Bytes element = Text(in, UseKind::kPlain);
      if (is_scala && element == "bytes") {
        ScalaBytes(in, type_position, is_long);
      } else {
        ElementValue(in, is_kotlin && element == "d2" ? UseKind::kKotlinSymbol : UseKind::kConstant, depth + 1);
      }
    });
  }

  void ScalaBytes(Cursor& in, uint32_t type_position, bool is_long) {
    const auto start = static_cast<uint32_t>(in.position());
    const size_t first = found_.uses.size();
    ElementValue(in, UseKind::kPlain, 1);
    ScalaAnnotation scala{attribute_length_position_,           type_position, start,
                          static_cast<uint32_t>(in.position()), is_long,       {}};
    for (size_t use = first; use < found_.uses.size(); ++use) scala.chunks.push_back(found_.uses[use].index);
    found_.scala = std::move(scala);
  }

  // JVMS 4.7.16.1.
  void ElementValue(Cursor& in, UseKind string_kind, int depth) {
    CheckDepth(depth);
    switch (in.Big<1>()) {
      case 's':
        Text(in, string_kind);
        break;
      case 'e':
        Text(in, UseKind::kSignature);
        Text(in, UseKind::kPlain);
        break;
      case 'c':
        Text(in, UseKind::kSignature);
        break;
      case '@':
        Annotation(in, depth + 1);
        break;
      case '[':
        Repeat(in, [&] { ElementValue(in, string_kind, depth + 1); });
        break;
      default:
        in.Skip(2);
    }
  }

  const ConstantPool& pool_;
  UseOptions options_;
  ClassUses& found_;
  std::vector<uint32_t> lambda_strings_;
  bool in_lambda_factory_ = false;
  uint32_t attribute_length_position_ = 0;
};

}  // namespace

void FindUses(const ConstantPool& pool, UseOptions options, ClassUses& found) {
  found.uses.clear();
  found.constants.clear();
  found.scala.reset();
  found.is_kotlin = false;
  Walker(pool, options, found).Walk();
}

}  // namespace jarsmith
