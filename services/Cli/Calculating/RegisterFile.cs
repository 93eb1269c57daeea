using Mpi.Tables;
using Mpi.Validation;

namespace Mpi.Cli;

/// <summary>The managers of a folder of submissions, with their grades, and optionally their names and units.</summary>
internal static class RegisterFile
{
    private static readonly Column Manager = new("Manager", ColumnKind.Text, Required: true) { Aliases = ["Manager Code", "Code"] };
    private static readonly Column Quality = new("Data Quality", ColumnKind.Text, Required: true) { Aliases = ["Grade"] };
    private static readonly Column Name = new("Name", ColumnKind.Text) { Aliases = ["Manager Name"] };
    private static readonly Column Unit = new("Unit", ColumnKind.Text);

    public static bool IsOne(string path) => Names.Match(Path.GetFileNameWithoutExtension(path), "register");

    public static List<(string Code, ManagerRegistered Manager)> Read(string path, string? password)
    {
        var table = TableReader.Read(new MemoryStream(LocalFile.Read(path)), new TableLayout([Manager, Quality, Name, Unit]), password);
        List<Finding> faults = [.. table.Faults.Select(Validator.FindingOf)];
        var managers = new Dictionary<string, ManagerRegistered>(Names.Comparer);
        foreach (var row in Enumerable.Range(0, faults.Count == 0 ? table.Rows : 0))
        {
            var (grade, unit) = (Word<Grade>(Cell(Quality)), Word<ReturnUnit>(Cell(Unit)));
            if (Cell(Manager) is not { } code)
                Fault(Manager, "Give the manager's code, or delete the row.");
            else if (grade is null)
                Fault(Quality, $"\"{Cell(Quality)}\" is not a grade. Write A, B or C.");
            else if (unit is null && Cell(Unit) is not null)
                Fault(Unit, $"\"{Cell(Unit)}\" is not a unit. Write fraction or percent, or leave it blank.");
            else if (new ManagerRegistered(Cell(Name) ?? code, grade.Value, unit) is var manager && !managers.TryAdd(code, manager)
                && managers[code] != manager)
                Fault(Manager, $"{code} is listed twice, differently. Delete the wrong row.");

            string? Cell(Column column) => table.Text(column) is { } text && text.CodeOf(row) is >= 0 and var at ? text.Values[at] : null;

            void Fault(Column column, string message) =>
                faults.Add(new Finding(Severity.Error, "register", message) { Line = table.LineOf(row), Column = column.Name });
        }

        return faults.Count == 0
            ? [.. managers.Select(manager => (manager.Key, manager.Value))]
            : throw new RefusedException(string.Join('\n', faults.Select(fault => fault.InWords(path))));
    }

    private static T? Word<T>(string? text)
        where T : struct, Enum => Enum.GetValues<T>().Cast<T?>().FirstOrDefault(word => Names.Match($"{word}", text));
}
