using System.Text.Json;
using System.Text.Json.Serialization;
using Betz.Storage;

namespace Betz.Studies.Batches;

/// <summary>A folder with one file for each finished piece, named by the piece's key.</summary>
internal sealed class ResultStore(string folder)
{
    private static readonly JsonSerializerOptions Format = new()
    {
        IncludeFields = true,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public string Folder { get; } = Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder));

    /// <summary>A value as it would be after being saved and found again.</summary>
    public static T AsStored<T>(T value) =>
        JsonSerializer.Deserialize<T>(JsonSerializer.SerializeToUtf8Bytes(value, Format), Format)!;

    public void Create()
    {
        try
        {
            Directory.CreateDirectory(Path.Combine(Folder, "trials"));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InvalidInputException($"Cannot make the folder '{folder}': {error.Message} Choose another place.", error);
        }
    }

    /// <summary>Null if the piece has not finished, or its file is damaged.</summary>
    public T? Find<T>(string key)
        where T : class, IResult
    {
        try
        {
            return File.Exists(PathOf(key)) ? JsonSerializer.Deserialize<T>(File.ReadAllBytes(PathOf(key)), Format) : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <summary>Null for a failed piece too, as the cause may have passed.</summary>
    public T? FindSound<T>(string key)
        where T : class, IResult => Find<T>(key) is { Failure: null } result ? result : null;

    public void Save<T>(string key, T result) =>
        AtomicFile.Write(PathOf(key), stream => JsonSerializer.Serialize(stream, result, Format));

    public void Forget(string key) => File.Delete(PathOf(key));

    private string PathOf(string key) => Path.Combine(Folder, "trials", $"{key}.json");
}
