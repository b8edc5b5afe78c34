using System.Collections.Immutable;
using System.Reflection;
using System.Reflection.Emit;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;

namespace Ips.Tests.Project;

/// <summary>A top-level type, with the types and lambdas inside it.</summary>
/// <param name="Name">Its full name.</param>
/// <param name="Files">The source files that declare it.</param>
/// <param name="Uses">The top-level types that it refers to, and the members of other assemblies as Type::Member.</param>
internal sealed record CompiledType(string Name, HashSet<string> Files, HashSet<string> Uses);

/// <summary>Reads what each type of an assembly refers to. A constant leaves no trace, since the compiler copies its value.</summary>
internal sealed class CompiledTypes : ISignatureTypeProvider<string[], object?>
{
    /// <summary>The PDB record that gives the files of a type with no method bodies, such as an enum.</summary>
    private static readonly Guid TypeDefinitionDocuments = new("932E74BC-DBA9-4478-8D46-0F32A7BAB3D3");

    private static readonly Dictionary<short, OperandType> Operands = typeof(OpCodes)
        .GetFields()
        .Select(field => (OpCode)field.GetValue(null)!)
        .ToDictionary(code => code.Value, code => code.OperandType);

    private readonly PEReader image;
    private readonly MetadataReader metadata;
    private readonly MetadataReader symbols;

    private CompiledTypes(PEReader image, MetadataReader symbols) =>
        (this.image, metadata, this.symbols) = (image, image.GetMetadataReader(), symbols);

    public static CompiledType[] Of(Assembly assembly)
    {
        using var image = new PEReader(File.OpenRead(assembly.Location));
        using var pdb = MetadataReaderProvider.FromPortablePdbStream(
            File.OpenRead(Path.ChangeExtension(assembly.Location, "pdb"))
        );
        var reader = new CompiledTypes(image, pdb.GetMetadataReader());
        return
        [
            .. reader
                .metadata.TypeDefinitions.GroupBy(reader.NameOf)
                .Select(parts => new CompiledType(
                    parts.Key,
                    [.. parts.SelectMany(reader.Files)],
                    [.. parts.SelectMany(reader.Uses)]
                )),
        ];
    }

    public string[] GetTypeFromDefinition(MetadataReader reader, TypeDefinitionHandle handle, byte rawTypeKind) =>
        Named(handle);

    public string[] GetTypeFromReference(MetadataReader reader, TypeReferenceHandle handle, byte rawTypeKind) =>
        Named(handle);

    public string[] GetTypeFromSpecification(
        MetadataReader reader,
        object? genericContext,
        TypeSpecificationHandle handle,
        byte rawTypeKind
    ) => Named(handle);

    public string[] GetGenericInstantiation(string[] genericType, ImmutableArray<string[]> typeArguments) =>
        [.. genericType, .. All(typeArguments)];

    public string[] GetFunctionPointerType(MethodSignature<string[]> signature) => All(signature);

    public string[] GetModifiedType(string[] modifier, string[] unmodifiedType, bool isRequired) => unmodifiedType;

    public string[] GetArrayType(string[] elementType, ArrayShape shape) => elementType;

    public string[] GetSZArrayType(string[] elementType) => elementType;

    public string[] GetByReferenceType(string[] elementType) => elementType;

    public string[] GetPointerType(string[] elementType) => elementType;

    public string[] GetPinnedType(string[] elementType) => elementType;

    public string[] GetPrimitiveType(PrimitiveTypeCode typeCode) => [];

    public string[] GetGenericMethodParameter(object? genericContext, int index) => [];

    public string[] GetGenericTypeParameter(object? genericContext, int index) => [];

    private static string[] All(IEnumerable<string[]> lists) => [.. lists.SelectMany(names => names)];

    private static string[] All(MethodSignature<string[]> signature) =>
        All(signature.ParameterTypes.Add(signature.ReturnType));

    /// <summary>The types, members and signatures that a method's instructions name.</summary>
    private static List<EntityHandle> Tokens(BlobReader code)
    {
        List<EntityHandle> tokens = [];
        while (code.RemainingBytes > 0)
        {
            byte first = code.ReadByte();
            OperandType operand = Operands[first == 0xFE ? unchecked((short)(0xFE00 | code.ReadByte())) : first];
            if (
                operand
                is OperandType.InlineType
                    or OperandType.InlineField
                    or OperandType.InlineMethod
                    or OperandType.InlineTok
                    or OperandType.InlineSig
            )
            {
                tokens.Add(MetadataTokens.EntityHandle(code.ReadInt32()));
                continue;
            }

            int bytes = operand switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 * code.ReadInt32(),
                _ => 4,
            };
            code.Offset += bytes;
        }

        return tokens;
    }

    private string NameOf(TypeDefinitionHandle handle)
    {
        TypeDefinition type = metadata.GetTypeDefinition(handle);
        return type.IsNested ? NameOf(type.GetDeclaringType()) : FullName(type.Namespace, type.Name);
    }

    private string FullName(StringHandle space, StringHandle name) =>
        $"{metadata.GetString(space)}.{metadata.GetString(name)}";

    private IEnumerable<string> Files(TypeDefinitionHandle type)
    {
        List<DocumentHandle> documents =
        [
            .. metadata
                .GetTypeDefinition(type)
                .GetMethods()
                .SelectMany(method => symbols.GetMethodDebugInformation(method).GetSequencePoints())
                .Select(point => point.Document),
        ];
        foreach (
            CustomDebugInformation record in symbols
                .GetCustomDebugInformation(type)
                .Select(symbols.GetCustomDebugInformation)
        )
        {
            BlobReader rows = symbols.GetBlobReader(record.Value);
            while (symbols.GetGuid(record.Kind) == TypeDefinitionDocuments && rows.RemainingBytes > 0)
            {
                documents.Add(MetadataTokens.DocumentHandle(rows.ReadCompressedInteger()));
            }
        }

        return documents.Distinct().Select(document => symbols.GetString(symbols.GetDocument(document).Name));
    }

    private string[] Uses(TypeDefinitionHandle handle)
    {
        TypeDefinition type = metadata.GetTypeDefinition(handle);
        List<EntityHandle> used =
        [
            type.BaseType,
            .. type.GetInterfaceImplementations().Select(one => metadata.GetInterfaceImplementation(one).Interface),
            .. type.GetCustomAttributes().Select(one => metadata.GetCustomAttribute(one).Constructor),
            .. Constraints(type.GetGenericParameters()),
            .. type.GetFields().Select(field => (EntityHandle)field),
            .. type.GetMethods().SelectMany(Handles),
        ];
        return All(used.Where(one => !one.IsNil).Distinct().Select(Named));
    }

    private List<EntityHandle> Handles(MethodDefinitionHandle handle)
    {
        MethodDefinition method = metadata.GetMethodDefinition(handle);
        List<EntityHandle> used =
        [
            handle,
            .. method.GetCustomAttributes().Select(one => metadata.GetCustomAttribute(one).Constructor),
            .. Constraints(method.GetGenericParameters()),
        ];
        if (method.RelativeVirtualAddress != 0)
        {
            MethodBodyBlock body = image.GetMethodBody(method.RelativeVirtualAddress);
            used.Add(body.LocalSignature);
            used.AddRange(body.ExceptionRegions.Select(region => region.CatchType));
            used.AddRange(Tokens(body.GetILReader()));
        }

        return used;
    }

    private IEnumerable<EntityHandle> Constraints(GenericParameterHandleCollection parameters) =>
        parameters
            .SelectMany(parameter => metadata.GetGenericParameter(parameter).GetConstraints())
            .Select(constraint => metadata.GetGenericParameterConstraint(constraint).Type);

    private string[] Named(EntityHandle handle)
    {
        switch (handle.Kind)
        {
            case HandleKind.TypeDefinition:
                return [NameOf((TypeDefinitionHandle)handle)];
            case HandleKind.TypeReference:
                TypeReference type = metadata.GetTypeReference((TypeReferenceHandle)handle);
                bool isNested = type.ResolutionScope.Kind == HandleKind.TypeReference;
                return isNested ? Named(type.ResolutionScope) : [FullName(type.Namespace, type.Name)];
            case HandleKind.TypeSpecification:
                return metadata.GetTypeSpecification((TypeSpecificationHandle)handle).DecodeSignature(this, null);
            case HandleKind.FieldDefinition:
                FieldDefinition field = metadata.GetFieldDefinition((FieldDefinitionHandle)handle);
                return [NameOf(field.GetDeclaringType()), .. field.DecodeSignature(this, null)];
            case HandleKind.MethodDefinition:
                MethodDefinition method = metadata.GetMethodDefinition((MethodDefinitionHandle)handle);
                return [NameOf(method.GetDeclaringType()), .. All(method.DecodeSignature(this, null))];
            case HandleKind.MethodSpecification:
                MethodSpecification generic = metadata.GetMethodSpecification((MethodSpecificationHandle)handle);
                return [.. Named(generic.Method), .. All(generic.DecodeSignature(this, null))];
            case HandleKind.MemberReference:
                MemberReference member = metadata.GetMemberReference((MemberReferenceHandle)handle);
                string[] owner = Named(member.Parent);
                string[] types =
                    member.GetKind() == MemberReferenceKind.Field
                        ? member.DecodeFieldSignature(this, null)
                        : All(member.DecodeMethodSignature(this, null));
                return [.. owner, $"{owner.FirstOrDefault()}::{metadata.GetString(member.Name)}", .. types];
            default:
                StandaloneSignature signature = metadata.GetStandaloneSignature((StandaloneSignatureHandle)handle);
                return signature.GetKind() == StandaloneSignatureKind.LocalVariables
                    ? All(signature.DecodeLocalSignature(this, null))
                    : All(signature.DecodeMethodSignature(this, null));
        }
    }
}
