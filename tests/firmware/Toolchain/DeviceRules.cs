using Mono.Cecil;
using Mono.Cecil.Cil;

namespace AoiiNode.Firmware.Tests.Toolchain;

internal sealed record Violation(string Rule, string Where);

/// <summary>Finds C# that compiles for nanoFramework and then fails on it.</summary>
/// <remarks>
/// Generics, Func included, crash at load or at the call.
/// A multidimensional array, pointer, stackalloc or default interface method fails the metadata processor, or crashes.
/// Static order: an initialiser that reads another class's static, even through a call, gets a wrong value, since
/// static constructors run at start-up in a fixed order.
/// Array initialisers of about 64 KB in one assembly fail to load or read wrong data.
/// Checked arithmetic never throws, and an enum as text gives its number.
/// </remarks>
internal static class DeviceRules
{
    // Offsets into an assembly's initialiser data have 16 bits, and other tables share that space.
    private const int MaxInitialiserBytes = 60_000;

    public static IEnumerable<Violation> Check(ModuleDefinition module)
    {
        IEnumerable<Violation> found = module
            .GetTypes()
            .SelectMany(type => InType(type).Concat(type.Methods.SelectMany(InMethod)));
        int initialiserBytes = module
            .GetTypes()
            .SelectMany(type => type.Fields)
            .Sum(field => field.InitialValue.Length);
        if (initialiserBytes > MaxInitialiserBytes)
        {
            found = found.Append(new Violation("array initialisers", $"{initialiserBytes} bytes"));
        }

        return found.Distinct();
    }

    /// <summary>Every type in a method's signature, locals and code, with the element types inside them.</summary>
    public static IEnumerable<TypeReference> TypesIn(MethodDefinition method) =>
        Signature(method)
            .Concat(method.HasBody ? method.Body.Variables.Select(local => local.VariableType) : [])
            .Concat(method.Code().SelectMany(TypesIn))
            .SelectMany(Layers);

    public static IEnumerable<TypeReference> TypesIn(TypeDefinition type) =>
        type
            .Fields.Select(field => field.FieldType)
            .Concat(type.Interfaces.Select(implemented => implemented.InterfaceType))
            .Append(type.BaseType ?? type)
            .SelectMany(Layers);

    private static IEnumerable<TypeReference> TypesIn(Instruction instruction) =>
        instruction.Operand switch
        {
            TypeReference type => [type],
            FieldReference field => [field.DeclaringType, field.FieldType],
            MethodReference call => Signature(call).Append(call.DeclaringType),
            _ => [],
        };

    private static IEnumerable<TypeReference> Signature(MethodReference method) =>
        method.Parameters.Select(parameter => parameter.ParameterType).Append(method.ReturnType);

    private static IEnumerable<TypeReference> Layers(TypeReference type) =>
        type is TypeSpecification and not FunctionPointerType
            ? Layers(((TypeSpecification)type).ElementType).Prepend(type)
            : [type];

    private static IEnumerable<Violation> InType(TypeDefinition type) =>
        TypesIn(type)
            .Select(RuleFor)
            .Append(type.HasGenericParameters ? "generics" : null)
            .OfType<string>()
            .Select(rule => new Violation(rule, type.FullName));

    private static IEnumerable<Violation> InMethod(MethodDefinition method) =>
        TypesIn(method)
            .Select(RuleFor)
            .Concat(method.Code().Select(RuleFor))
            .Append(method.HasGenericParameters ? "generics" : null)
            .Append(method.DeclaringType.IsInterface && method.HasBody ? "default interface method" : null)
            .Append(method.IsConstructor && method.IsStatic && ReadsForeignStatic(method) ? "static order" : null)
            .OfType<string>()
            .Select(rule => new Violation(rule, method.FullName));

    private static string RuleFor(TypeReference type) =>
        type switch
        {
            GenericInstanceType => "generics",
            ArrayType { Rank: > 1 } => "multidimensional array",
            PointerType or FunctionPointerType => "pointer",
            _ => null,
        };

    private static string RuleFor(Instruction at) =>
        at switch
        {
            { Operand: GenericInstanceMethod } => "generics",
            { OpCode.Code: Code.Localloc } => "stackalloc",

            // The compiler emits conv.ovf.i on its own, for an array index of type long.
            { OpCode.Code: not (Code.Conv_Ovf_I or Code.Conv_Ovf_I_Un) }
                when at.OpCode.Name.Contains(".ovf", StringComparison.Ordinal) => "checked",

            // Concatenation and interpolation reach ToString this way too.
            { OpCode.Code: Code.Box or Code.Constrained, Operand: TypeReference type }
                when type.Resolve() is { IsEnum: true } => "enum as text",
            _ => null,
        };

    private static bool ReadsForeignStatic(MethodDefinition initialiser) =>
        MethodGraph
            .Reachable([initialiser])
            .SelectMany(method => method.Code())
            .Any(at =>
                at is { OpCode.Code: Code.Ldsfld or Code.Ldsflda, Operand: FieldReference field }
                && field.DeclaringType.FullName != initialiser.DeclaringType.FullName
            );
}
