using System.Numerics;
using System.Xml.Linq;
using Betz.Studies.Charts;
using Betz.Studies.Pages;
using Betz.Studies.Statistics;

namespace Betz.Studies.Tests;

public class ChartFilesTests
{
    [Fact]
    public void Every_kind_of_chart_is_saved_with_what_it_draws()
    {
        var pen = Pen.At(0);
        (Chart Chart, string Csv)[] cases =
        [
            (new LineChart("t", "", [new("@a", pen, [new(1, -2, 0.5), new(2, double.NaN)])]),
                "series,t,y,error '@a,1,-2,0.5 '@a,2,,0"),
            (new DotChart("r", [new("a", pen, new Sample([1, 3]))]), "series,r,error,repeat,value a,2,1,1,1 a,2,1,2,3"),
            (new ScatterChart("u", "v", [new("a", pen, [(100, 2)])]) { LogX = true }, "series,u,v a,100,2"),
            (new BarChart("n", "k", [new("a", pen, [(2, 99)]), new("b", pen, [(1, 0)])]) { WidestRatio = 4 },
                "series,n,k b,1,0 a,2,99"),
            (new RasterChart("s", "n", [[1, 0], [0, 2]]) { XRange = (10, 11) }, "s,row_1,row_2 10,1,0 10.5,0,2"),
            (new PathChart("p", [(Vector2.UnitX, [new Vector2(3, 4)])], 1, 5), "path,target_x,target_y,x,y 1,1,0,3,4"),
        ];
        using var folder = new ScratchFolder();
        var page = new Page("", "");
        page.Figure("../<R²>\u0001", "", [.. cases.Select(one => one.Chart)]);
        var paths = page.SaveCharts(folder.Root).Chunk(2).ToList();
        Assert.Equal(folder["01-r2.svg"], paths[0][0]);
        Assert.Equal(cases.Select(one => one.Csv), paths.Select(pair => string.Join(' ', File.ReadLines(pair[1]))));
        Assert.All(paths, pair => Assert.StartsWith("../<R²>?", XElement.Load(pair[0]).Value, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("rat_0718.npz rat_0719.npz", 8, "0718 0719")]
    [InlineData("rat_0718.npz rat_0719.npz", 12, "rat_0718.npz rat_0719.npz")]
    [InlineData("a.npz a.b.npz", 2, "npz b.npz")]
    public void Long_labels_lose_only_what_they_share(string names, int longest, string expected) =>
        Assert.Equal(expected.Split(' '), ShortLabels.Of(names.Split(' '), longest));
}
