using Betz.Formats.Variables;

namespace Betz.Formats.Layouts;

/// <summary>The way in which one tool arranges its variables, whatever the container.</summary>
internal interface ILayout
{
    /// <summary>The file with its variables as the choosers should see them; null if it is not laid out so.</summary>
    /// <remarks>This is asked of every file, so it goes by names and shapes, and reads no large array.</remarks>
    DataFile? Present(DataFile file);
}
