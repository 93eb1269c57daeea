using Mpi.Hosting;

namespace Mpi.Validation;

internal sealed class ValidationService() : Stage<ValidationLane, IOutcome, EntryValidated>(Role.Validation, "entry-validated")
{
    public override object MessageFor(object stored) => ((EntryValidated)stored).ToMessage();
}
