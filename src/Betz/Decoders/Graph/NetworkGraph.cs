namespace Betz.Decoders.Graph;

/// <summary>The kinds of node that can be run, under their names in NIR (Pedersen et al. 2024).</summary>
internal enum NodeKind
{
    Input,
    Output,
    Linear,
    Affine,
    LI,
    LIF,
    CubaLIF,
    CubaLI,
    Scale,
}

/// <summary>A node that takes so many values, the sum over its incoming edges, and gives so many.</summary>
internal sealed record GraphNode(string Name, NodeKind Kind, int Inputs, int Outputs)
{
    /// <summary>
    /// The arrays under their names in NIR: <c>weight</c> has one row per output, and the others one value per output. It is
    /// empty in a graph from a checkpoint, whose values go straight into the decoder's state.
    /// </summary>
    public IReadOnlyDictionary<string, float[]> Parameters { get; init; } = new Dictionary<string, float[]>();

    public bool HasWeights => Kind is NodeKind.Linear or NodeKind.Affine;

    public bool HasNeurons => Kind is NodeKind.LI or NodeKind.LIF || HasSynapses;

    public bool HasSynapses => Kind is NodeKind.CubaLI or NodeKind.CubaLIF;

    /// <summary>The arrays that a kind of node has one value of for each output.</summary>
    public static string[] VectorsOf(NodeKind kind) => kind switch
    {
        NodeKind.Affine => ["bias"],
        NodeKind.LI => ["tau", "r", "v_leak"],
        NodeKind.LIF => ["tau", "r", "v_leak", "v_threshold", "v_reset"],
        NodeKind.CubaLIF => ["tau_syn", "tau_mem", "w_in", "r", "v_leak", "v_threshold", "v_reset"],
        NodeKind.CubaLI => ["tau_syn", "tau_mem", "w_in", "r", "v_leak"],
        NodeKind.Scale => ["scale"],
        _ => [],
    };
}

internal sealed record GraphEdge(string From, string To);

/// <summary>A network as plain data, as a NIR file holds it.</summary>
internal sealed record NetworkGraph(IReadOnlyList<GraphNode> Nodes, IReadOnlyList<GraphEdge> Edges)
{
    /// <summary>The time step that the network was made for, if that is known.</summary>
    public double? StepSeconds { get; init; }

    /// <exception cref="InvalidInputException">There is none, or more than one.</exception>
    public GraphNode Only(NodeKind kind) => Nodes.Where(node => node.Kind == kind).ToList() switch
    {
        [var only] => only,
        [] => throw Fault($"it has no {kind} node"),
        var all => throw Fault($"it has {all.Count} {kind} nodes ('{all[0].Name}', '{all[1].Name}'), and Betz runs one"),
    };

    public static InvalidInputException Fault(string cause) =>
        new($"The graph cannot be run: {cause}. Correct it and export it again.");
}
