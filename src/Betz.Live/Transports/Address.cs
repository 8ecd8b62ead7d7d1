using System.Globalization;
using System.Net;

namespace Betz.Live.Transports;

/// <summary>A <c>host:port</c> from the command line. Without a host it is loopback.</summary>
internal sealed record Address(string Host, int Port)
{
    public static Address Parse(string text, string option)
    {
        var colon = text.LastIndexOf(':');
        var host = text[..Math.Max(0, colon)].Trim('[', ']');
        return ushort.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out var port)
            ? new Address(host.Length == 0 ? IPAddress.Loopback.ToString() : host, port)
            : throw new InvalidInputException(
                $"{option} is '{text}', which is not an address. Give host:port, such as 127.0.0.1:8080.");
    }

    public override string ToString() => Host.Contains(':', StringComparison.Ordinal) ? $"[{Host}]:{Port}" : $"{Host}:{Port}";
}
