using Betz.Decoders.Backprop.Layers;

namespace Betz.Decoders.Hybrid;

/// <summary>What follows from the first kernel and the number of blocks (Krausse et al. 2025, Algorithms 2 and 3).</summary>
internal readonly record struct HybridGeometry(int FirstKernel, int Blocks)
{
    /// <summary>Bins per keypoint: each block halves the steps.</summary>
    public int Stride => 1 << Blocks;

    public int ReceptiveField
    {
        get
        {
            var bins = 1;
            for (var block = 0; block < Blocks; block++)
            {
                // A step of this block's input is 2^block bins. The kernel adds all its steps but one, and the pooling one.
                bins += Size(block).Kernel << block;
            }

            return bins;
        }
    }

    public int LatencyBins => (ReceptiveField / 2) + 1;

    public BlockSize Size(int block) => new(FirstKernel << block, Stride >> block);
}
