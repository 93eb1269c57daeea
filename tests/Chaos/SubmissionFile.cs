using Mpi.Storage;

namespace Mpi.ChaosTests;

/// <summary>A file that a manager sends during the run.</summary>
internal sealed record SubmissionFile(string Manager, Quarter Quarter, string Name, byte[] Content)
{
    public string Hash => BlobStore.HashOf(Content);

    /// <summary>
    /// Generates the demo's three quarters plus corrections, interleaved by manager. The files are also saved to the
    /// folder, for <c>calc</c> to read.
    /// </summary>
    public static List<SubmissionFile> Generate(string folder, int corrections, int seed)
    {
        var random = new Random(seed);
        var generated = new InventedManagers(new Quarter(2025, 4), managers: 3, seed)
            .Files()
            .Where(file => file.Name != "register.csv")
            .ToList();
        var validFiles = generated.Where(file => !file.Text.Contains("CHF")).ToArray();
        foreach (var (index, (name, text)) in random.GetItems(validFiles, corrections).Index())
        {
            var (lines, revised) = (text.Split('\n'), $"{0.02 * random.NextDouble():0.000000}");
            var cells = lines[random.Next(1, lines.Length - 1)].Split(',');
            generated.Add(
                (
                    $"{name[..(name.IndexOf('Q') + 2)]}-revision-{index:00000}.csv",
                    $"{lines[0]}\n{string.Join(',', [.. cells[..5], revised, .. cells[6..]])}\n"
                )
            );
        }

        generated.ForEach(file => File.WriteAllText(Path.Combine(folder, file.Name), file.Text));
        return
        [
            .. from file in generated
            let parts = Path.GetFileNameWithoutExtension(file.Name).Split('-')
            group new SubmissionFile(
                $"{parts[0]} {parts[1]}",
                Quarter.Read(parts[2])!.Value,
                file.Name,
                File.ReadAllBytes(Path.Combine(folder, file.Name))
            ) by (parts[1], parts[2]) into own
            from turn in own.Index()
            orderby turn.Item.Quarter, turn.Index
            select turn.Item,
        ];
    }
}
