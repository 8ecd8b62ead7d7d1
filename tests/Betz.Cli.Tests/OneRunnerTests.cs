using System.Reflection;
using Betz.Decoders;
using Betz.Models;

namespace Betz.Cli.Tests;

/// <summary>Reads the compiled product, so that no way of writing a call escapes.</summary>
public class OneRunnerTests
{
    private const BindingFlags Declared =
        BindingFlags.DeclaredOnly | BindingFlags.Instance | BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;

    private static readonly string[] Product =
        ["Betz", "Betz.Cli", "Betz.Edge", "Betz.Formats", "Betz.Live", "Betz.Native", "Betz.Studies"];

    [Fact]
    public void Only_the_runner_has_a_model_predict_or_learn() =>
        Assert.Equal(["Betz.Models.Model", "Betz.Running.Pupil"], Callers(Product, type => type == typeof(Model)));

    [Fact]
    public void Only_a_model_or_another_decoder_has_a_decoder_do_so() => Assert.Equal(
        ["Betz.Models.Model"],
        Callers(Product, typeof(IDecoder).IsAssignableFrom).Where(name => !name.StartsWith("Betz.Decoders.", StringComparison.Ordinal)));

    [Fact]
    public void A_loop_of_a_test_s_own_is_found() =>
        Assert.Contains("Betz.Testing.Simulated", Callers(["Betz.Cli.Tests"], type => type == typeof(Model)));

    private static List<string> Callers(string[] assemblies, Func<Type?, bool> isCallee) =>
    [
        .. (from type in assemblies.SelectMany(name => Assembly.Load(name).GetTypes())
            from method in type.GetMethods(Declared).Concat<MethodBase>(type.GetConstructors(Declared))
            where Called(method).Any(called => called.Name is "Predict" or "Learn" or "Reward" && isCallee(called.DeclaringType))
            select type.FullName!.Split('+')[0]).Distinct().Order(StringComparer.Ordinal),
    ];

    // The operand of call, callvirt, ldftn and ldvirtftn names a method of this assembly (table 6) or of another (table 10).
    private static IEnumerable<MethodBase> Called(MethodBase method)
    {
        var code = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        return Enumerable.Range(0, Math.Max(0, code.Length - 4))
            .Where(at => code[at] is 0x28 or 0x6F or 0x06 or 0x07 && code[at + 4] is 0x06 or 0x0A)
            .Select(at => Resolve(BitConverter.ToInt32(code, at + 1))).OfType<MethodBase>();

        MethodBase? Resolve(int token)
        {
            try
            {
                return method.Module.ResolveMethod(token);
            }
            catch (Exception error) when (error is ArgumentException or BadImageFormatException)
            {
                return null;
            }
        }
    }
}
