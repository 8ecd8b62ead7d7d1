namespace Betz.Teaching;
internal static class Tune { public static float Get(string k, float d) => Environment.GetEnvironmentVariable(k) is { } t ? float.Parse(t) : d; }
