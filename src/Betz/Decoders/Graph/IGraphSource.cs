namespace Betz.Decoders.Graph;

/// <summary>A decoder that may be able to state its network as a graph.</summary>
internal interface IGraphSource
{
    /// <exception cref="InvalidInputException">As it is set up, the network has a part that NIR lacks.</exception>
    void Describe(GraphBuilder graph);
}
