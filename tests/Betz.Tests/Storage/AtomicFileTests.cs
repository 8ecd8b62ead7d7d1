using Betz.Storage;

namespace Betz.Tests.Storage;

public class AtomicFileTests
{
    [Fact]
    public void The_old_file_stands_until_the_new_one_is_whole()
    {
        using var folder = new ScratchFolder();
        File.WriteAllText(folder["a"], "old");
        Assert.Throws<TimeoutException>(() => AtomicFile.Write(folder["a"], stream =>
        {
            stream.Write(new byte[100_000]);
            Assert.Equal("old", File.ReadAllText(folder["a"]));
            throw new TimeoutException();
        }));
        Assert.Equal([folder["a"]], Directory.GetFiles(folder.Root));
        Assert.Equal("old", File.ReadAllText(folder["a"]));

        AtomicFile.WriteText(folder["a"], writer => writer.Write("new"));
        Assert.Equal([folder["a"]], Directory.GetFiles(folder.Root));
        Assert.Equal("new", File.ReadAllText(folder["a"]));
    }

    [Fact]
    public void A_missing_folder_is_found_before_any_work()
    {
        using var folder = new ScratchFolder();
        var error = Assert.Throws<InvalidInputException>(() => AtomicFile.RequireWritable(folder["no/model.betz"]));
        Assert.Contains("folder does not exist", error.Message, StringComparison.Ordinal);
    }
}
