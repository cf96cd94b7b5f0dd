/** Fuseki on Jena's reference engine, which evaluates the standard's algebra step by step, with no optimiser. */
public class ReferenceFuseki {
  public static void main(String[] args) {
    org.apache.jena.sys.JenaSystem.init();
    org.apache.jena.sparql.engine.ref.QueryEngineRef.register();
    org.apache.jena.fuseki.main.cmds.FusekiMainCmd.main(args);
  }
}
