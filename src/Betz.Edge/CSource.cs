using Betz.Evaluation;
using Betz.Models;

namespace Betz.Edge;

/// <summary>Writes integer models as C99 for devices, with no heap, floating point or library call.</summary>
public static class CSource
{
    /// <summary>
    /// Writes the sources, a host program, and a README that states their memory and work. It replaces only files that an
    /// earlier export wrote and nobody has changed. The model is left as it is.
    /// </summary>
    /// <param name="model">An integer model, as <see cref="Training.Quantizer.Quantize"/> makes them.</param>
    /// <param name="folder">Where to write; it is made if need be.</param>
    /// <param name="adaptation">What the C learns from as it runs, unless a compiler switch says otherwise.</param>
    /// <exception cref="InvalidInputException">
    /// The model is not an integer one or cannot adapt so, the folder cannot be written, or another file is in the way.
    /// </exception>
    public static void Write(Model model, string folder, Adaptation adaptation = Adaptation.None) =>
        new CExport(model, adaptation).WriteTo(folder);
}
