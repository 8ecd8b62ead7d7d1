using Betz.Decoders.Backprop.Layers;

namespace Betz.Decoders.Hybrid;

/// <summary>What follows from the first kernel and the number of blocks (Krausse et al. 2025, Algorithms 2 and 3).</summary>
internal readonly record struct HybridGeometry(int FirstKernel, int Blocks)
{
    /// <summary>Bins per keypoint: each block halves the steps.</summary>
    public int Stride => 1 << Blocks;

    /// <summary>
    /// A step of block b's input is 2ᵇ bins. Its kernel adds all its 2ᵇ k steps but one, and the pooling one: 1 + k Σ 4ᵇ.
    /// </summary>
    public int ReceptiveField => 1 + (FirstKernel * ((Stride * Stride) - 1) / 3);

    public int LatencyBins => (ReceptiveField / 2) + 1;

    public BlockSize Size(int block) => new(FirstKernel << block, Stride >> block);
}
