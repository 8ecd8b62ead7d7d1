using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Net.Http.Headers;
using System.Security.Cryptography;

namespace Betz.Formats.Downloads;

/// <summary>Fetches one file. It grows as PATH.part, which a later run resumes, and is renamed once checked.</summary>
internal sealed record Download(Uri Address, string Path, string? Md5)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(60);

    /// <summary>Returns false if the file was there already. Progress is told the bytes so far, and in all if known.</summary>
    public async Task<bool> RunAsync(Action<long, long?> progress)
    {
        try
        {
            if (IsCached())
            {
                return false;
            }

            Directory.CreateDirectory(System.IO.Path.GetDirectoryName(Path)!);
            await CompleteAsync($"{Path}.part", progress).ConfigureAwait(false);
            return true;
        }
        catch (Exception error)
            when (error is HttpRequestException or IOException or OperationCanceledException or UnauthorizedAccessException)
        {
            var cause = error is OperationCanceledException ? "the server fell silent" : error.Message.TrimEnd('.');
            throw new InvalidInputException(
                $"Fetching {Address} stopped: {cause}. Check the name, the connection and the cache folder; a new run resumes.",
                error);
        }
    }

    private bool IsCached()
    {
        using var file = File.Exists(Path) ? File.OpenRead(Path) : null;
        return file is not null && IsSound(file);
    }

    [SuppressMessage("Security", "CA5351", Justification = "MD5 is what is published, and guards against damage only.")]
    private bool IsSound(FileStream file)
    {
        file.Position = 0;

        // With no checksum, the header at least tells a recording from a login page.
        var start = new byte[6];
        return Md5 is not null
            ? Convert.ToHexStringLower(MD5.HashData(file)) == Md5
            : file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) > 0 && start.AsSpan().SequenceEqual("MATLAB"u8);
    }

    private async Task CompleteAsync(string partial, Action<long, long?> progress)
    {
        bool sound;
        using (var file = new FileStream(partial, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None))
        {
            var resumed = file.Length > 0;
            sound = await ReceiveAsync(file, progress).ConfigureAwait(false) && IsSound(file);
            if (!sound && resumed)
            {
                file.SetLength(0);
                sound = await ReceiveAsync(file, progress).ConfigureAwait(false) && IsSound(file);
            }
        }

        if (!sound)
        {
            File.Delete(partial);
            throw new InvalidInputException(
                $"What {Address} sent {(Md5 is null ? "is not a MAT file" : $"does not have the checksum {Md5}")}, " +
                "and was discarded. Try again, or give another `Url`.");
        }

        File.Move(partial, Path, overwrite: true);
    }

    /// <summary>Appends what is missing; false if the server's answer does not fit what the file holds.</summary>
    private async Task<bool> ReceiveAsync(FileStream file, Action<long, long?> progress)
    {
        using var handler = new SocketsHttpHandler { UseProxy = !Address.IsLoopback };
        using var client = new HttpClient(handler);
        using var silence = new CancellationTokenSource(Patience);
        client.DefaultRequestHeaders.UserAgent.ParseAdd("betz");
        client.DefaultRequestHeaders.Range = file.Length > 0 ? new RangeHeaderValue(file.Length, null) : null;
        using var response =
            await client.GetAsync(Address, HttpCompletionOption.ResponseHeadersRead, silence.Token).ConfigureAwait(false);
        var range = response.Content.Headers.ContentRange;
        if (response.StatusCode == HttpStatusCode.RequestedRangeNotSatisfiable)
        {
            return range?.Length == file.Length;
        }

        if (response.EnsureSuccessStatusCode().StatusCode != HttpStatusCode.PartialContent)
        {
            file.SetLength(0);
        }
        else if (range?.From != file.Length)
        {
            return false;
        }

        file.Position = file.Length;
        var total = range?.Length ?? file.Length + response.Content.Headers.ContentLength;
        using var body = await response.Content.ReadAsStreamAsync(silence.Token).ConfigureAwait(false);
        var buffer = new byte[1 << 16];
        while (await body.ReadAsync(buffer, silence.Token).ConfigureAwait(false) is > 0 and var count)
        {
            await file.WriteAsync(buffer.AsMemory(0, count)).ConfigureAwait(false);
            silence.CancelAfter(Patience);
            progress(file.Position, total);
        }

        return file.Position < total ? throw new IOException("the server sent only a part") : true;
    }
}
