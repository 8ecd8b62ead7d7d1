using System.Reflection;
using System.Reflection.Emit;
using PureHDF.VOL.Native;

namespace Betz.Formats.Containers.Hdf5;

/// <summary>
/// PureHDF allocates the length that a name, attribute or heap claims, and only then reads, so a stream cannot stop it.
/// Its driver is internal; this derives one at run time that first holds the length against the rest of the file.
/// </summary>
internal static class BoundedDriver
{
    private const BindingFlags Hidden = BindingFlags.Static | BindingFlags.NonPublic;

    private static readonly Type Plain = typeof(NativeFile).Assembly.GetType("PureHDF.VFD.H5StreamDriver", throwOnError: true)!;
    private static readonly Type Bounded = Derive();

    public static NativeFile Open(GuardedStream stream) => (NativeFile)typeof(NativeFile).GetMethods(Hidden)
        .Single(method => method.Name == "InternalOpen" && method.GetParameters()[0].ParameterType.IsAssignableFrom(Plain))
        .Invoke(null, [Activator.CreateInstance(Bounded, stream), "", false, null])!;

    private static Type Derive()
    {
        var assembly = AssemblyBuilder.DefineDynamicAssembly(new AssemblyName(nameof(BoundedDriver)), AssemblyBuilderAccess.Run);
        var module = assembly.DefineDynamicModule(nameof(BoundedDriver));
        var access = AccessAttribute(module);
        foreach (var owner in new[] { Plain, typeof(GuardedStream) })
        {
            assembly.SetCustomAttribute(new CustomAttributeBuilder(access, [owner.Assembly.GetName().Name]));
        }

        var type = module.DefineType(nameof(BoundedDriver), TypeAttributes.Public, Plain);
        var stream = type.DefineField("stream", typeof(GuardedStream), FieldAttributes.Private);

        // BoundedDriver(GuardedStream stream) : base(stream, leaveOpen: true) => this.stream = stream;
        var code = Constructor(type, typeof(GuardedStream));
        code.Emit(OpCodes.Ldarg_0);
        code.Emit(OpCodes.Ldarg_1);
        code.Emit(OpCodes.Ldc_I4_1);
        code.Emit(OpCodes.Call, Plain.GetConstructors().Single());
        code.Emit(OpCodes.Ldarg_0);
        code.Emit(OpCodes.Ldarg_1);
        code.Emit(OpCodes.Stfld, stream);
        code.Emit(OpCodes.Ret);

        // override byte[] ReadBytes(int count) => stream.ReadBytes(count);
        code = type.DefineMethod("ReadBytes", MethodAttributes.Public | MethodAttributes.Virtual, typeof(byte[]), [typeof(int)])
            .GetILGenerator();
        code.Emit(OpCodes.Ldarg_0);
        code.Emit(OpCodes.Ldfld, stream);
        code.Emit(OpCodes.Ldarg_1);
        code.Emit(OpCodes.Call, typeof(GuardedStream).GetMethod(nameof(GuardedStream.ReadBytes))!);
        code.Emit(OpCodes.Ret);
        return type.CreateType();
    }

    /// <summary>The runtime knows this attribute by its name, but no library defines it.</summary>
    private static ConstructorInfo AccessAttribute(ModuleBuilder module)
    {
        var type = module.DefineType(
            "System.Runtime.CompilerServices.IgnoresAccessChecksToAttribute", TypeAttributes.Public, typeof(Attribute));
        Constructor(type, typeof(string)).Emit(OpCodes.Ret);
        return type.CreateType().GetConstructors().Single();
    }

    private static ILGenerator Constructor(TypeBuilder type, Type parameter) =>
        type.DefineConstructor(MethodAttributes.Public, CallingConventions.Standard, [parameter]).GetILGenerator();
}
