using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace Betz.Live.Web;

/// <summary>Decides where the server may listen, and who may talk to it.</summary>
internal sealed class Gate
{
    private readonly string? token;

    public Gate(WebOptions options)
    {
        var host = options.Address.Host;
        token = string.IsNullOrEmpty(options.Token) ? null : options.Token;
        Interface = IsLocalhost(host) ? IPAddress.Loopback : IPAddress.TryParse(host, out var address) ? address
            : throw new InvalidInputException($"Cannot listen on '{host}'. Give localhost or an IP address of this machine.");
        if (!IPAddress.IsLoopback(Interface) && token is null)
        {
            throw new InvalidInputException(
                $"Other machines could reach {options.Address}. Give a --token or BETZ_TOKEN, or listen on 127.0.0.1.");
        }
    }

    public IPAddress Interface { get; }

    /// <summary>The status and the reason with which a request is refused; null if it may pass.</summary>
    public (int Status, string Reason)? Check(HttpContext context)
    {
        var request = context.Request;
        if (!IsOwn(request.Host.Host))
        {
            return (StatusCodes.Status403Forbidden, "The Host header does not name this server. Use its IP address.");
        }

        if (request.Headers.Origin is { Count: > 0 } origin
            && !string.Equals(origin, $"http://{request.Host}", StringComparison.OrdinalIgnoreCase))
        {
            return (StatusCodes.Status403Forbidden, "Pages of another origin may not use this server.");
        }

        // Browsers share cookies among the ports of a host.
        var cookie = $"betz_token_{context.Connection.LocalPort}";
        if (token is null || Matches(request.Cookies[cookie])
            || (request.Headers.Authorization.ToString().Split(' ', 2) is ["Bearer" or "bearer", var given] && Matches(given)))
        {
            return null;
        }

        if (!Matches(request.Query["token"]))
        {
            return (StatusCodes.Status401Unauthorized, "Give the token, as 'Authorization: Bearer TOKEN' or as ?token=TOKEN.");
        }

        context.Response.Cookies.Append(cookie, token, new CookieOptions { HttpOnly = true, SameSite = SameSiteMode.Strict });
        return null;
    }

    private static bool IsLocalhost(string host) => host.Equals("localhost", StringComparison.OrdinalIgnoreCase);

    // Any other name may be one that a foreign page has pointed at this machine.
    private bool IsOwn(string host) => IsLocalhost(host) || (IPAddress.TryParse(host, out var address)
        ? IPAddress.IsLoopback(address) || !IPAddress.IsLoopback(Interface)
        : !IPAddress.IsLoopback(Interface) && host.Equals(Dns.GetHostName(), StringComparison.OrdinalIgnoreCase));

    private bool Matches(string? given) =>
        given is not null
        && CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(given), Encoding.UTF8.GetBytes(token!));
}
