using Betz.Formats.Variables;

namespace Betz.Formats.Layouts;

/// <summary>Offers a file to each layout in turn. A new layout is one line here.</summary>
internal static class KnownLayouts
{
    private static readonly ILayout[] All =
    [
        new KilosortLayout(),
        new SpikeInterfaceLayout(),
        new PynappleLayout(),
        new PoseTable(),
        new NumberedColumns(),
        new TrialStructs(),
        new NamedClocks(),
    ];

    public static DataFile Present(DataFile file) => All.Aggregate(file, (shown, layout) => layout.Present(shown) ?? shown);
}
