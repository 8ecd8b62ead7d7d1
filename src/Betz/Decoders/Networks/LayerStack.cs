using Betz.Decoders.Backprop.Cells;
using Betz.Decoders.Backprop.Layers;
using Betz.Numerics;

namespace Betz.Decoders.Networks;

/// <summary>A network under construction, from its input onwards.</summary>
internal sealed class LayerStack(DecoderContext context, Rng random)
{
    private readonly List<ILayer> layers = [];

    public IReadOnlyList<ILayer> Layers => layers;

    public int Width => layers.Count > 0 ? layers[^1].Width : context.Channels;

    public void Add(ILayer layer) => layers.Add(layer);

    public void Add(string name, Cell cell, int units) => Add(new CellLayer(name, cell, Width, units, context.State, random));

    public void AddDropout(double share, bool perSequence = false)
    {
        if (share > 0)
        {
            Add(new Dropout(Width, share, perSequence));
        }
    }
}
