using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.StaticFiles;

namespace Betz.Live.Web;

/// <summary>
/// Serves the files of the folder <c>Page</c>, which are embedded in the assembly. No request reaches the disk.
/// </summary>
internal static class PageFiles
{
    private const string Policy =
        "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private static readonly FileExtensionContentTypeProvider Types = new();

    public static async Task<bool> TrySendAsync(string route, HttpResponse response)
    {
        var name = route == "/" ? "page/index.html" : $"page{route}";
        var assembly = typeof(PageFiles).Assembly;
        if (!assembly.GetManifestResourceNames().Contains(name) || !Types.TryGetContentType(name, out var type))
        {
            return false;
        }

        await using var file = assembly.GetManifestResourceStream(name)!;
        response.ContentType = type.StartsWith("text/", StringComparison.Ordinal) ? $"{type}; charset=utf-8" : type;
        response.Headers.ContentSecurityPolicy = Policy;
        await file.CopyToAsync(response.Body);
        return true;
    }
}
