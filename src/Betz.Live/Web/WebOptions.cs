using System.Text.Json.Nodes;
using Betz.Live.Transports;

namespace Betz.Live.Web;

internal sealed record WebOptions(Address Address)
{
    /// <summary>What every request must carry. Only loopback may go without.</summary>
    public string? Token { get; init; }

    /// <summary>Further controls, by the name in <c>POST /control/NAME</c>. They run on the request's thread.</summary>
    public IReadOnlyDictionary<string, Action> Actions { get; init; } = new Dictionary<string, Action>();

    /// <summary>May add to the viewer's <c>hello</c> and to each <c>status</c>. It runs on the viewer's thread.</summary>
    public Action<JsonObject>? Annotate { get; init; }
}
