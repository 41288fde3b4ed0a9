import java.util.List;
import org.multifair.algorithms.Mwrr;
import org.multifair.model.Allocation;
import org.multifair.model.Checker;
import org.multifair.model.Hierarchy;
import org.multifair.model.Instance;
import org.multifair.model.Node;
import org.multifair.model.Notion;
import org.multifair.model.Valuation;

public class Outside {
  public static void main(String[] arguments) {
    Hierarchy tree = Hierarchy.of(Node.of(Node.of("a"), Node.of("b")));
    Allocation allocation =
        Mwrr.allocate(Instance.of(tree, List.of(Valuation.of(2, 1), Valuation.of(1, 2))));
    System.out.println(allocation + " " + Checker.isFair(allocation, Notion.AGNO_WEF));
  }
}
